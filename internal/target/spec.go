// Package target builds the odds with which a chain favours degree correlations.
//
// A graph's degrees count every arc that it holds. Self-loops that stay outside
// the randomisation must be taken out before the graph comes here.
package target

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A Kind is a family of targets.
type Kind uint8

// The kinds of target.
const (
	KindUniform Kind = iota
	KindCorrelated
	KindAssortative
)

// A Spec names a target. The zero value is uniform.
type Spec struct {
	Kind Kind
	J    float64 // the strength of an assortative target
}

// Parse reads uniform, correlated or assortative:J.
func Parse(text string) (Spec, error) {
	name, strength, hasStrength := strings.Cut(strings.ToLower(strings.TrimSpace(text)), ":")
	switch {
	case name == "uniform" && !hasStrength:
		return Spec{Kind: KindUniform}, nil
	case name == "correlated" && !hasStrength:
		return Spec{Kind: KindCorrelated}, nil
	case name != "assortative":
		return Spec{}, fmt.Errorf("unknown target %q: use uniform, correlated or assortative:J", text)
	}
	j, err := strconv.ParseFloat(strings.TrimSpace(strength), 64)
	if err != nil || math.IsNaN(j) || math.IsInf(j, 0) {
		return Spec{}, fmt.Errorf("target %q needs a finite number J, as in assortative:0.5 or assortative:-1", text)
	}
	if j == 0 {
		j = 0 // one spelling for 0 and −0
	}
	return Spec{Kind: KindAssortative, J: j}, nil
}

// String returns the one spelling that all equal targets share.
func (s Spec) String() string {
	switch s.Kind {
	case KindCorrelated:
		return "correlated"
	case KindAssortative:
		return "assortative:" + strconv.FormatFloat(s.J, 'g', -1, 64)
	}
	return "uniform"
}
