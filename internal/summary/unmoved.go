package summary

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dustin/go-humanize/english"
	"gonum.org/v1/gonum/floats"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/infer"
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/protocol"
)

const (
	maxUnmoved = 32 // arcs in summary.json
	namedArcs  = 3  // in a verdict's reason
	nameBytes  = 40 // of a node's name there
)

// An UnmovedArc is a free arc that stayed in place for longer than chance can explain.
type UnmovedArc struct {
	Source string `json:"source"`
	Target string `json:"target"`

	bits float64 // the evidence, summed over the chains
}

// unmovedArcs returns the arcs that stayed too long, those with the most evidence first.
func unmovedArcs(e *results.Ensemble, names []string) []UnmovedArc {
	evidence := map[chain.Arc][]float64{}
	for _, list := range e.Unmoved {
		for _, u := range list {
			arc := chain.Arc{Source: u.Source, Target: u.Target}
			evidence[arc] = append(evidence[arc], u.Bits)
		}
	}
	arcs := []UnmovedArc{}
	for arc, bits := range evidence {
		if infer.StayedTooLong(bits, len(e.Unmoved), e.Job.Arcs) {
			arcs = append(arcs, UnmovedArc{names[arc.Source], names[arc.Target], floats.Sum(bits)})
		}
	}
	slices.SortFunc(arcs, func(a, b UnmovedArc) int {
		return cmp.Or(
			cmp.Compare(b.bits, a.bits),
			cmp.Compare(a.Source, b.Source),
			cmp.Compare(a.Target, b.Target),
		)
	})
	return arcs[:min(len(arcs), maxUnmoved)]
}

// describeUnmoved returns a sentence that names some of the unmoved arcs. There must be one.
func (j *Job) describeUnmoved() string {
	terms := j.Input.Kind().Terms()
	var named []string
	for _, a := range j.Unmoved[:min(len(j.Unmoved), namedArcs)] {
		named = append(named, shortName(a.Source)+terms.Joiner+shortName(a.Target))
	}
	if len(j.Unmoved) > namedArcs {
		named = append(named, "others")
	}
	return fmt.Sprintf("Some free %s stayed in place for longer than chance can explain: %s.",
		terms.Links, english.WordSeries(named, "and"))
}

func shortName(name string) string {
	if len(name) <= nameBytes {
		return name
	}
	return protocol.Shorten(name, nameBytes) + "…"
}
