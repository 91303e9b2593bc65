package infer

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// A drawMatrix holds chains of equal length.
type drawMatrix struct {
	draws  []float64 // chain after chain
	length int
	sorted []indexedDraw
}

// An indexedDraw is a value and its index among the draws.
type indexedDraw struct {
	value float64
	index int
}

// newDrawMatrix cuts the chains to the length that keeps the most draws, and drops
// those that are shorter. Some chain must have a draw.
func newDrawMatrix(chains [][]float64) *drawMatrix {
	lengths := make([]int, len(chains))
	for c, draws := range chains {
		lengths[c] = len(draws)
	}
	slices.Sort(lengths)
	m := new(drawMatrix)
	size := 0
	for c, length := range lengths {
		if kept := length * (len(lengths) - c); kept > size {
			m.length = length
			size = kept
		}
	}
	m.draws = make([]float64, 0, size)
	for _, draws := range chains {
		if len(draws) >= m.length {
			m.draws = append(m.draws, draws[:m.length]...)
		}
	}
	m.sorted = sortDraws(m.draws)
	return m
}

func (m *drawMatrix) chains() int { return len(m.draws) / m.length }

// split returns the half chains of values, which is laid out as the draws are.
// The middle draw of an odd chain is in neither half.
func (m *drawMatrix) split(values []float64) [][]float64 {
	halves := make([][]float64, 0, 2*m.chains())
	half := m.length / 2
	for chain := range slices.Chunk(values, m.length) {
		halves = append(halves, chain[:half], chain[m.length-half:])
	}
	return halves
}

// normalScores writes to dst the normal quantile of each draw's rank among the
// half chains (Vehtari et al., equation 14). Ties share their mean rank.
func (m *drawMatrix) normalScores(dst []float64, sorted []indexedDraw) {
	if m.length%2 == 1 {
		isMiddle := func(e indexedDraw) bool { return e.index%m.length == m.length/2 }
		sorted = slices.DeleteFunc(slices.Clone(sorted), isMiddle)
	}
	for first, end := 0, 0; first < len(sorted); first = end {
		end = tieEnd(sorted, first)
		rank := float64(first+1+end) / 2
		score := mathext.NormalQuantile((rank - 0.375) / (float64(len(sorted)) + 0.25))
		for _, e := range sorted[first:end] {
			dst[e.index] = score
		}
	}
}

// folded returns the draws' distances from their median, in ascending order.
func (m *drawMatrix) folded() []indexedDraw {
	s := m.sorted
	median := s[(len(s)-1)/2].value/2 + s[len(s)/2].value/2
	folded := make([]indexedDraw, len(s))
	low, high := 0, len(s)-1
	for i := len(s) - 1; i >= 0; i-- {
		if below, above := median-s[low].value, s[high].value-median; below > above {
			folded[i] = indexedDraw{below, s[low].index}
			low++
		} else {
			folded[i] = indexedDraw{above, s[high].index}
			high--
		}
	}
	return folded
}

// largestTie returns the number of draws that have the most frequent value.
func (m *drawMatrix) largestTie() int {
	largest := 0
	for first, end := 0, 0; first < len(m.sorted); first = end {
		end = tieEnd(m.sorted, first)
		largest = max(largest, end-first)
	}
	return largest
}

// tieEnd returns the index of the first draw that is greater than sorted[i].
func tieEnd(sorted []indexedDraw, i int) int {
	end := i + 1
	for end < len(sorted) && sorted[end].value == sorted[i].value {
		end++
	}
	return end
}

// quantile interpolates as R does by default (Hyndman and Fan's type 7).
func quantile(sorted []indexedDraw, p float64) float64 {
	whole, part := math.Modf(1 + float64(float64(len(sorted)-1)*p))
	low, high := sorted[int(whole)-1].value, sorted[min(int(whole), len(sorted)-1)].value
	if part == 0 || low == high {
		return low
	}
	return float64((1-part)*low) + float64(part*high)
}

// sortDraws returns the draws in ascending order. It uses a radix sort, because a
// comparison sort would take most of the time of Diagnose.
func sortDraws(draws []float64) []indexedDraw {
	sorted, spare := make([]indexedDraw, len(draws)), make([]indexedDraw, len(draws))
	var varying uint64
	for i, x := range draws {
		sorted[i] = indexedDraw{x, i}
		varying |= math.Float64bits(x) ^ math.Float64bits(draws[0])
	}
	for shift := uint(0); shift < 64; shift += 8 {
		if byte(varying>>shift) == 0 {
			continue
		}
		var next [256]int
		for _, e := range sorted {
			next[byte(sortKey(e.value)>>shift)]++
		}
		start := 0
		for digit, count := range &next {
			next[digit] = start
			start += count
		}
		for _, e := range sorted {
			digit := byte(sortKey(e.value) >> shift)
			spare[next[digit]] = e
			next[digit]++
		}
		sorted, spare = spare, sorted
	}
	return sorted
}

// sortKey maps floats to integers in the same order.
func sortKey(x float64) uint64 {
	bits := math.Float64bits(x)
	return bits ^ (uint64(int64(bits)>>63) | 1<<63)
}
