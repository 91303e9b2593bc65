package target

import "slices"

// negligible is the share of a kernel's row below which a class is dropped. The total
// that is dropped stays below the precision of float32 at minDensity.
const negligible = 1e-23

// A kernel is a sparse smoothing matrix with a row for each bin a of a network and a
// column for each bin a′ of a density. Its entries are K(a,a′) / Σ K(a,a′)·n[a′], where K
// is Gaussian and n counts nodes.
type kernel struct {
	rows        [][]cell
	columns     int
	distantRows int // the number of rows whose nearest column is over 3σ away
}

// newKernel returns the kernel from the table's bins to the network's. scale is the
// factor by which the smoothed density will be multiplied.
func newKernel(network, table *axis, sigma, scale float64) *kernel {
	k := &kernel{rows: make([][]cell, len(network.bins)), columns: len(table.bins)}
	weights := make([]float64, k.columns)
	var row []cell
	for a, here := range network.bins {
		for i, there := range table.bins {
			weights[i] = here.squaredDistance(there.point)
		}
		// Subtracting the smallest squared distance cancels in the ratio, and prevents
		// 0/0. It also makes σ = 0 the limit of small σ, in which only the nearest class
		// counts.
		nearest := slices.Min(weights)
		if nearest > 9*sigma*sigma {
			k.distantRows++
		}
		total := 0.0
		for i, squared := range weights {
			weights[i] = 1
			if squared > nearest {
				weights[i] = exp((nearest - squared) / (2 * sigma * sigma))
			}
			total += float64(weights[i] * table.bins[i].nodes)
		}
		row = row[:0]
		for i, weight := range weights {
			if weight*table.bins[i].nodes*max(scale, 1) > negligible*total {
				row = append(row, cell{int32(i), weight / total})
			}
		}
		k.rows[a] = slices.Clone(row)
	}
	return k
}

// lanes is the number of rows that smooth computes at once, in registers.
const lanes = 8

// smooth returns the matrix left·arcs·rightᵀ in row-major order.
func smooth(left *kernel, arcs [][]cell, right *kernel) []float64 {
	columns := len(right.rows)
	p := make([]float64, len(left.rows)*columns)
	arcsInto := transpose(arcs, right.columns)
	weights := make([][lanes]float64, left.columns)
	partial := make([][lanes]float64, right.columns)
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
