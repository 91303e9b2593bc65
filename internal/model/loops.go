package model

import (
	"fmt"
	"slices"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/notice"
	"github.com/nullswarm/nullswarm/internal/target"
	"github.com/nullswarm/nullswarm/network"
	"github.com/nullswarm/nullswarm/protocol"
)

// A loopRule is a value of --loops.
type loopRule uint8

const (
	fixedLoops loopRule = iota // they stay in place, outside the graph that is randomised
	freeLoops                  // they are arcs like any other
	dropLoops                  // they are removed
)

var loopRuleNames = []string{fixedLoops: "fixed", freeLoops: "free", dropLoops: "drop"}

func parseLoopRule(name string) (loopRule, error) {
	i := slices.Index(loopRuleNames, name)
	if i < 0 {
		return 0, fmt.Errorf("loops is %q: choose fixed, free or drop", name)
	}
	return loopRule(i), nil
}

var (
	loopsFixed = notice.Define("self-loops-fixed", notice.Info,
		"Self-loops stay where they are, outside the randomisation and the statistics; "+
			"--loops free or drop changes that.")
	loopsFree = notice.Define("self-loops-free", notice.Info,
		"Self-loops take part in the swaps.")
	loopsDropped = notice.Define("self-loops-dropped", notice.Info,
		"Self-loops were removed.")
)

// Input returns a network as the chains get it.
func (m Model) Input(n *network.Network) (*protocol.Network, error) {
	input := protocol.Network(*n)
	if m.loops != fixedLoops {
		input.Loops = nil
	}
	var err error
	input.Graph, err = m.loops.movingArcs(n)
	return &input, err
}

// InputNotices says what Input does to the self-loops of a network.
func (m Model) InputNotices(n *network.Network) []notice.Notice {
	switch {
	case len(n.Loops) == 0:
		return nil
	case m.loops == freeLoops:
		return []notice.Notice{loopsFree.With()}
	case m.loops == dropLoops:
		return []notice.Notice{loopsDropped.With()}
	}
	return []notice.Notice{loopsFixed.With()}
}

// movingArcs returns the graph that is randomised.
func (rule loopRule) movingArcs(n *network.Network) (*chain.Graph, error) {
	if rule != freeLoops || len(n.Loops) == 0 {
		return n.Graph, nil
	}
	arcs := slices.AppendSeq(make([]chain.Arc, 0, n.Graph.Arcs()+len(n.Loops)), n.Graph.All())
	for _, u := range n.Loops {
		arcs = append(arcs, chain.Arc{Source: u, Target: u})
	}
	return chain.NewGraph(n.Graph.Nodes(), arcs)
}

// Sample is the inverse of Input: it returns the network that a chain's graph stands for.
// The result shares memory with input and g.
func (m Model) Sample(input *protocol.Network, g *chain.Graph) (*network.Network, error) {
	n := network.Network(*input)
	n.Graph = g
	if m.loops != freeLoops {
		return &n, nil
	}
	n.Loops = nil
	arcs := make([]chain.Arc, 0, g.Arcs())
	for a := range g.All() {
		if a.Source == a.Target {
			n.Loops = append(n.Loops, a.Source)
		} else {
			arcs = append(arcs, a)
		}
	}
	var err error
	n.Graph, err = chain.NewGraph(g.Nodes(), arcs)
	return &n, err
}

// DescribeLoops returns the sentence of a methods paragraph on self-loops, or "" if none is
// needed for an input with that many.
func (m Model) DescribeLoops(inputLoops int64) string {
	switch {
	case m.loops == freeLoops:
		return "Swaps could make and remove self-loops."
	case inputLoops == 0:
		return ""
	case m.loops == dropLoops:
		return "Self-loops were removed."
	}
	return "Self-loops were kept in place, outside the randomisation and the statistics."
}

// Density returns the degree correlations of the arcs that move under a value of --loops.
func Density(n *network.Network, loops string) (*target.Density, error) {
	rule, err := parseLoopRule(loops)
	if err != nil {
		return nil, err
	}
	return rule.density(n)
}

func (rule loopRule) density(n *network.Network) (*target.Density, error) {
	g, err := rule.movingArcs(n)
	if err != nil {
		return nil, err
	}
	return target.Fit(g), nil
}

// IsDensityOf reports whether a density was fitted to n, with or without its self-loops.
func IsDensityOf(density *target.Density, n *network.Network) bool {
	digest := density.Digest()
	matches := func(rule loopRule) bool {
		own, err := rule.density(n)
		// It fails only on a graph that is too large to be the source of any density.
		return err == nil && own.Digest() == digest
	}
	return matches(fixedLoops) || len(n.Loops) > 0 && matches(freeLoops)
}
