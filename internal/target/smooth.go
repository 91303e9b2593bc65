package target

import "slices"

// negligible is the share of a kernel's row that a class must have to count.
// All that is dropped together stays below float32's precision at minDensity.
const negligible = 1e-23

// A kernel has a sparse row for each bin of a network, over the bins of a
// density. The rows are K(a,a′) / Σ K(a,a′)·n[a′].
type kernel struct {
	rows    [][]cell
	columns int
	far     int // rows whose nearest column is over 3σ away
}

// newKernel takes the scale by which the smoothed density will be multiplied.
func newKernel(wanted, known *side, sigma, scale float64) *kernel {
	k := &kernel{rows: make([][]cell, len(wanted.bins)), columns: len(known.bins)}
	weights := make([]float64, k.columns)
	var row []cell
	for a, here := range wanted.bins {
		for i, there := range known.bins {
			weights[i] = here.squaredDistance(there.point)
		}
		// Measuring from the nearest class cancels in the ratio, and rules out 0/0.
		// It also makes σ = 0 the limit of small σ: the nearest class alone counts.
		nearest, total := slices.Min(weights), 0.0
		if nearest > 9*sigma*sigma {
			k.far++
		}
		for i, squared := range weights {
			if weights[i] = 1; squared > nearest {
				weights[i] = exp((nearest - squared) / (2 * sigma * sigma))
			}
			total += float64(weights[i] * known.bins[i].nodes)
		}
		row = row[:0]
		for i, weight := range weights {
			if weight*known.bins[i].nodes*max(scale, 1) > negligible*total {
				row = append(row, cell{int32(i), weight / total})
			}
		}
		k.rows[a] = slices.Clone(row)
	}
	return k
}

// lanes is the number of rows that smooth computes at once, in registers.
const lanes = 8

// smooth returns left·arcs·rightᵀ, row after row.
func smooth(left *kernel, arcs [][]cell, right *kernel) []float64 {
	columns := len(right.rows)
	p := make([]float64, len(left.rows)*columns)
	arcsInto := transpose(arcs, right.columns)
	weights, reached := make([][lanes]float64, left.columns), make([][lanes]float64, right.columns)
	for first := 0; first < len(left.rows); first += lanes {
		block := left.rows[first:min(first+lanes, len(left.rows))]
		clear(weights)
		for lane, row := range block {
			for _, e := range row {
				weights[e.column][lane] = e.value
			}
		}
		for b, row := range arcsInto {
			reached[b] = combine(row, weights)
		}
		for b, row := range right.rows {
			sums := combine(row, reached)
			for lane := range block {
				p[(first+lane)*columns+b] = sums[lane]
			}
		}
	}
	return p
}

// combine returns the sum of vectors, weighted by a sparse row.
func combine(row []cell, vectors [][lanes]float64) [lanes]float64 {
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
