// Package model is the one owner of what a null model is: a kind of graph, a rule for its
// self-loops, a constraint and a target.
//
// A Model says which combinations are allowed, how it is sampled, measured and checked, and
// how it is named and described. Other packages ask it, and never switch on its parts.
package model

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/notice"
	"github.com/nullswarm/nullswarm/internal/stats"
	"github.com/nullswarm/nullswarm/internal/target"
	"github.com/nullswarm/nullswarm/network"
)

// A Model is a null model. The zero value is uniform over the directed graphs with given
// degrees, with any self-loops left in place.
type Model struct {
	kind       Kind
	side       []uint8 // of a two-mode network, if its nodes are at hand
	loops      loopRule
	constraint *constraint // nil if the degrees alone are kept
	target     target.Spec
}

// New returns the uniform model of a network, for the values of --loops and --keep. If they
// cannot be combined, the error gives the remedy.
func New(n *network.Network, loops string, keep []string) (Model, error) {
	m, err := combine(KindOf(n.Directed, n.Side != nil), loops, keep)
	m.side = n.Side
	return m, err
}

func combine(kind Kind, loops string, keep []string) (m Model, err error) {
	m.kind = kind
	m.loops, err = parseLoopRule(loops)
	if err != nil {
		return m, err
	}
	for _, name := range keep {
		c, err := findConstraint(name)
		if err != nil {
			return m, err
		}
		if m.constraint != nil && m.constraint != c {
			return m, fmt.Errorf("%s and %s cannot be combined: leave one out",
				m.constraint.flag(), c.flag())
		}
		m.constraint = c
	}
	return m, m.check()
}

func (m Model) check() error {
	c := m.constraint
	switch {
	case m.loops == freeLoops && m.kind == Undirected:
		return errors.New("--loops free cannot be used with an undirected network, " +
			"as swaps do not reach all its graphs: use --loops fixed or drop")
	case m.loops == freeLoops && c != nil && !c.allowsFreeLoops:
		return fmt.Errorf("--loops free and %s cannot be combined: leave one out", c.flag())
	case m.loops == freeLoops && m.kind == TwoMode:
		return errors.New(noLoopsInTwoModes)
	case c != nil && !slices.Contains(c.kinds, m.kind):
		return errors.New(cmp.Or(c.refusals[m.kind], fmt.Sprintf(
			"%s has no meaning for %s networks: leave it out", c.flag(), m.kind.Terms().Name)))
	}
	return nil
}

const noLoopsInTwoModes = "a two-mode network has no self-loops or mutual pairs: " +
	"leave out --loops free and --keep-mutual"

// Kind returns the model's kind of graph.
func (m Model) Kind() Kind { return m.kind }

func (m Model) chainModel() chain.Model {
	switch {
	case m.constraint != nil && m.constraint.rule == nil:
		return m.constraint.releasedModel
	case m.loops == freeLoops:
		return chain.FreeLoops
	}
	return m.kind.facts().chainModel
}

// ChainOptions returns the options that keep a chain within the model's graphs.
func (m Model) ChainOptions() chain.Options {
	o := chain.Options{Model: m.chainModel()}
	if m.constraint != nil {
		o.Constraint = m.constraint.rule
	}
	return o
}

// Kernels returns the named kernels without repeats, or else the model's default.
func (m Model) Kernels(names []string) (kernels []chain.Kernel, err error) {
	holdOnly := m.kind.facts().holdOnly || m.constraint != nil
	for _, name := range names {
		kernel, err := chain.ParseKernel(name)
		switch {
		case err != nil:
			return nil, err
		case holdOnly && kernel != chain.Hold:
			return nil, fmt.Errorf("the %v kernel cannot be used with the %v model: "+
				"use --kernel hold, or leave it out", kernel, m.Name())
		case !slices.Contains(kernels, kernel):
			kernels = append(kernels, kernel)
		}
	}
	switch {
	case len(kernels) > 0:
		return kernels, nil
	case holdOnly:
		return []chain.Kernel{chain.Hold}, nil
	}
	return []chain.Kernel{chain.Canonical}, nil
}

// Statistics returns the statistics that apply to the model's graphs.
func (m Model) Statistics() *stats.Catalogue {
	if m.loops == freeLoops {
		return stats.DirectedWithLoops()
	}
	return m.kind.facts().statistics(m.side)
}

// PilotStatistics returns the statistics whose autocorrelation a pilot watches: those that
// take linear time, and those that take longer.
func (m Model) PilotStatistics() (linear, costly []string) {
	facts := m.kind.facts()
	return slices.Clone(facts.linearStatistics), slices.Clone(facts.costlyStatistics)
}

// PossibleArcs returns the number of pairs of nodes that could hold an arc, given which
// nodes of g have arcs out and in.
func (m Model) PossibleArcs(g *chain.Graph) int64 {
	var sources, targets, both int64
	for u := range uint32(g.Nodes()) {
		sends, receives := min(len(g.Out(u)), 1), min(len(g.In(u)), 1)
		sources += int64(sends)
		targets += int64(receives)
		both += int64(sends * receives)
	}
	if m.loops == freeLoops {
		return sources * targets
	}
	return sources*targets - both
}

// Violation completes "the sample ..." with how g differs from every graph of the model, or
// returns "" if g is one of them. It assumes that g has the input's out-degrees.
func (m Model) Violation(input, g *chain.Graph) string {
	for u := range uint32(g.Nodes()) {
		if len(g.In(u)) != len(input.In(u)) {
			return "changes a degree"
		}
		if m.loops != freeLoops && g.Has(u, u) {
			return "has a new self-loop"
		}
	}
	if m.kind == Undirected && !g.Symmetric() {
		return "has an edge in one direction only"
	}
	if m.constraint != nil && !m.constraint.isKept(input, g) {
		return "changes " + m.constraint.property
	}
	return ""
}

// Describe completes "the graphs were drawn with ..." in a methods paragraph.
func (m Model) Describe() string {
	c := m.constraint
	switch {
	case c == nil:
		return m.kind.facts().degrees + " held fixed"
	case c.description != "":
		return c.description + " held fixed"
	}
	return m.kind.facts().degrees + ", and " + c.property + ", held fixed"
}

// Caveats returns the notices that go with every result under the model.
func (m Model) Caveats() []notice.Notice {
	c := m.constraint
	switch {
	case c == nil || c.connected:
		return nil
	case c.caveats != nil:
		return c.caveats
	}
	return []notice.Notice{reachNotProved.With(c.flag())}
}

var reachNotProved = notice.Define("reach-not-proved", notice.Warning,
	"With {flag}, the chain may miss some graphs; no diagnostic here can rule that out.")
