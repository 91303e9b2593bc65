package target

import (
	"slices"

	"github.com/nullswarm/nullswarm/internal/notice"
)

// withoutEvidentLoops returns a copy of d in which no class has more arcs within it than it
// has pairs of distinct nodes. Any excess must be self-loops, and a notice gives their number.
// A Density does not show other self-loops.
func (d *Density) withoutEvidentLoops() (*Density, []notice.Notice) {
	limited := &Density{classes: d.classes, rows: slices.Clone(d.rows)}
	classes, loops := 0, 0.0
	for c, row := range d.rows {
		nodes := float64(d.classes[c].nodes)
		pairs := float64(nodes * (nodes - 1))
		i := slices.IndexFunc(row, func(e cell) bool { return int(e.column) == c })
		if i < 0 || row[i].value <= pairs {
			continue
		}
		classes++
		loops += row[i].value - pairs
		row = slices.Clone(row)
		row[i].value = pairs
		limited.rows[c] = slices.DeleteFunc(row, func(e cell) bool { return e.value == 0 })
	}
	if classes == 0 {
		return d, nil
	}
	return limited, []notice.Notice{tableHasLoops.With(classes, loops)}
}

// selfPairs returns the number of nodes of d that are in both a source bin and a target bin,
// for each pair of bins. That is the number of arcs if each such node had only a self-loop.
func (d *Density) selfPairs(sources, targets *axis) [][]cell {
	loops := &Density{classes: d.classes, rows: make([][]cell, len(d.classes))}
	for c, class := range d.classes {
		if class.in > 0 && class.out > 0 {
			loops.rows[c] = []cell{{int32(c), float64(class.nodes)}}
		}
	}
	return loops.binnedArcs(sources, targets)
}

// excludeSelfPairs turns p, the smoothed density of arcs among all pairs of nodes, into their
// density among pairs of distinct nodes. selfPairs holds the pairs to leave out, by bins.
//
// It divides by 1 − s, where s is the self-pairs' share of the weight. That is accurate
// while s ≤ 1/2, and s is larger only if one node dominates both the row and the column.
func excludeSelfPairs(p []float64, left, right *kernel, arcs, selfPairs [][]cell) {
	for i, share := range smooth(left, selfPairs, right) {
		if share < 1 {
			p[i] /= 1 - share
		}
	}
	setDominatedDensities(p, left, right, arcs, selfPairs)
}
