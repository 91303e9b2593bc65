package target

import (
	"math"
	"slices"
)

// A dominatedRow is a row of a kernel in which one node has over half of the weight. It
// holds the other nodes on a scale of their own, because they may underflow beside that one.
type dominatedRow struct {
	index int    // of the row in its kernel
	rest  []cell // the row that the kernel would have without the dominant node
	// The rest weighs total·gaussian(gap) times as much as the dominant node. If there is no
	// other node, total is 0 and gap is infinite.
	total, gap float64
}

// dominatedRows returns, for each column that is a single node, the rows that it dominates.
func (k *kernel) dominatedRows() [][]dominatedRow {
	byColumn := make([][]dominatedRow, len(k.table.bins))
	squared := make([]float64, len(k.table.bins))
	for a, row := range k.rows {
		// An entry is the share of each node in its column, so a larger bin cannot match.
		i := slices.IndexFunc(row, func(e cell) bool { return e.value > 0.5 })
		if i < 0 {
			continue
		}
		column := row[i].column
		k.squaredDistances(squared, a)
		nearest := squared[column]
		squared[column] = math.Inf(1)
		next := slices.Min(squared)
		dominated := dominatedRow{index: a, gap: next - nearest}
		if len(squared) > 1 {
			dominated.rest, dominated.total = k.appendRow(nil, squared, next)
		}
		byColumn[column] = append(byColumn[column], dominated)
	}
	return byColumn
}

// setDominatedDensities sets p to the density among distinct nodes, wherever the same node w
// dominates the row and the column.
//
// There, the pair of w with itself may have nearly all of the weight, so subtracting it would
// leave only rounding errors. The other pairs are summed instead. If the rest of the row
// weighs x times as much as w, and the rest of the column y times, then
//
//	p = (x·into + y·from + x·y·among) / (x + y + x·y·(1 − self))
//
// where into, from and among are the densities of the arcs into w, from w and among the rest,
// and self is the self-pairs' share among the rest. At σ = 0 this gives the limit of small σ,
// in which only the nearest pairs of distinct nodes count.
func setDominatedDensities(p []float64, left, right *kernel, arcs, selfPairs [][]cell) {
	columnsOf := right.dominatedRows()
	fromNode := make([]float64, len(columnsOf))
	fromRest := make([]float64, len(columnsOf))
	selfOfRest := make([]float64, len(columnsOf))
	for source, rows := range left.dominatedRows() {
		if len(rows) == 0 || len(selfPairs[source]) == 0 {
			continue
		}
		// The bin is one node, so it has one self-pair, which gives the node's target bin.
		target := selfPairs[source][0].column
		sumRows(fromNode, []cell{{int32(source), 1}}, arcs)
		for _, a := range rows {
			sumRows(fromRest, a.rest, arcs)
			sumRows(selfOfRest, a.rest, selfPairs)
			for _, b := range columnsOf[target] {
				x, y, xy := restWeights(a, b, left.sigma)
				into, from, among := fromRest[target], dot(b.rest, fromNode), dot(b.rest, fromRest)
				links := float64(x*into) + float64(y*from) + float64(xy*among)
				pairs := x + y + float64(xy*(1-dot(b.rest, selfOfRest)))
				p[a.index*len(right.rows)+b.index] = links / pairs
			}
		}
	}
}

// restWeights returns x, y and x·y for a row and a column. It divides all three by a common
// factor, so that x + y ≥ 1. One of the two must have a rest, which holds if the table has
// an arc between distinct nodes.
func restWeights(a, b dominatedRow, sigma float64) (x, y, xy float64) {
	gap := min(a.gap, b.gap)
	x = float64(a.total * gaussian(a.gap-gap, sigma))
	y = float64(b.total * gaussian(b.gap-gap, sigma))
	return x, y, x * y * gaussian(gap, sigma)
}

// sumRows sets dst to the sum of a sparse matrix's rows, weighted by a sparse vector.
func sumRows(dst []float64, weights []cell, rows [][]cell) {
	clear(dst)
	for _, weight := range weights {
		for _, e := range rows[weight.column] {
			dst[e.column] += float64(weight.value * e.value)
		}
	}
}

func dot(sparse []cell, dense []float64) (sum float64) {
	for _, e := range sparse {
		sum += float64(e.value * dense[e.column])
	}
	return sum
}
