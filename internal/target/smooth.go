package target

import (
	"math"
	"slices"
)

// negligible is the share of a kernel's row below which a class is dropped. The total
// that is dropped stays below the precision of float32 at minDensity.
const negligible = 1e-23

// A kernel is a sparse smoothing matrix with a row for each bin a of a network and a
// column for each bin a′ of a density. Its entries are K(a,a′) / Σ K(a,a′)·n[a′], where K
// is Gaussian and n counts nodes.
type kernel struct {
	network, table *axis
	sigma          float64
	scale          float64 // the factor by which the smoothed density will be multiplied

	rows        [][]cell
	distantRows int // the number of rows whose nearest column is over 3σ away
}

// newKernel returns the kernel from the table's bins to the network's.
func newKernel(network, table *axis, sigma, scale float64) *kernel {
	k := &kernel{network: network, table: table, sigma: sigma, scale: scale}
	k.rows = make([][]cell, len(network.bins))
	squared := make([]float64, len(table.bins))
	var row []cell
	for a := range k.rows {
		k.squaredDistances(squared, a)
		nearest := slices.Min(squared)
		if nearest > 9*sigma*sigma {
			k.distantRows++
		}
		row, _ = k.appendRow(row[:0], squared, nearest)
		k.rows[a] = slices.Clone(row)
	}
	return k
}

// squaredDistances sets dst to the squared distance from row a to each column.
func (k *kernel) squaredDistances(dst []float64, a int) {
	here := k.network.bins[a]
	for i, there := range k.table.bins {
		dst[i] = here.squaredDistance(there.point)
	}
}

// appendRow appends to dst the row for the given squared distances, which it overwrites.
// nearest is the least of them. It also returns the total weight of the nodes, in which a
// node of the nearest column counts 1.
func (k *kernel) appendRow(dst []cell, squared []float64, nearest float64) ([]cell, float64) {
	// Subtracting the smallest squared distance cancels in the ratio, and prevents 0/0. It
	// also makes σ = 0 the limit of small σ, in which only the nearest class counts.
	weights, bins, total := squared, k.table.bins, 0.0
	for i := range weights {
		weights[i] = gaussian(squared[i]-nearest, k.sigma)
		total += float64(weights[i] * bins[i].nodes)
	}
	for i, weight := range weights {
		if weight*bins[i].nodes*max(k.scale, 1) > negligible*total {
			dst = append(dst, cell{int32(i), weight / total})
		}
	}
	return dst, total
}

// gaussian returns exp(−squared/2σ²). For every σ, it is 1 at 0 and 0 at infinity.
func gaussian(squared, sigma float64) float64 {
	switch {
	case squared == 0:
		return 1
	case math.IsInf(squared, 1):
		return 0
	}
	return exp(-squared / (2 * sigma * sigma))
}

// lanes is the number of rows that smooth computes at once, in registers.
const lanes = 8

// smooth returns the matrix left·arcs·rightᵀ in row-major order.
func smooth(left *kernel, arcs [][]cell, right *kernel) []float64 {
	columns := len(right.rows)
	p := make([]float64, len(left.rows)*columns)
	arcsInto := transpose(arcs, len(right.table.bins))
	weights := make([][lanes]float64, len(left.table.bins))
	partial := make([][lanes]float64, len(right.table.bins))
	for first := 0; first < len(left.rows); first += lanes {
		block := left.rows[first:min(first+lanes, len(left.rows))]
		clear(weights)
		for lane, row := range block {
			for _, e := range row {
				weights[e.column][lane] = e.value
			}
		}
		for b, row := range arcsInto {
			partial[b] = weightedSum(row, weights)
		}
		for b, row := range right.rows {
			sums := weightedSum(row, partial)
			for lane := range block {
				p[(first+lane)*columns+b] = sums[lane]
			}
		}
	}
	return p
}

// weightedSum returns the sum of vectors, weighted by a sparse row.
func weightedSum(row []cell, vectors [][lanes]float64) [lanes]float64 {
	var s0, s1, s2, s3, s4, s5, s6, s7 float64
	for _, e := range row {
		v := &vectors[e.column]
		s0 += float64(e.value * v[0])
		s1 += float64(e.value * v[1])
		s2 += float64(e.value * v[2])
		s3 += float64(e.value * v[3])
		s4 += float64(e.value * v[4])
		s5 += float64(e.value * v[5])
		s6 += float64(e.value * v[6])
		s7 += float64(e.value * v[7])
	}
	return [lanes]float64{s0, s1, s2, s3, s4, s5, s6, s7}
}

func transpose(rows [][]cell, columns int) [][]cell {
	transposed := make([][]cell, columns)
	for r, row := range rows {
		for _, e := range row {
			transposed[e.column] = append(transposed[e.column], cell{int32(r), e.value})
		}
	}
	return transposed
}
