package infer

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// A grid holds chains of one length.
type grid struct {
	draws  []float64 // chain after chain
	length int
	sorted []entry
}

// An entry is a value and its place among the draws.
type entry struct {
	value float64
	place int
}

// newGrid cuts the chains to the length that keeps the most draws, and drops
// those that are shorter. Some chain must have a draw.
func newGrid(chains [][]float64) *grid {
	lengths := make([]int, len(chains))
	for c, draws := range chains {
		lengths[c] = len(draws)
	}
	slices.Sort(lengths)
	g, size := new(grid), 0
	for c, length := range lengths {
		if kept := length * (len(lengths) - c); kept > size {
			g.length, size = length, kept
		}
	}
	g.draws = make([]float64, 0, size)
	for _, draws := range chains {
		if len(draws) >= g.length {
			g.draws = append(g.draws, draws[:g.length]...)
		}
	}
	g.sorted = sortDraws(g.draws)
	return g
}

func (g *grid) chains() int { return len(g.draws) / g.length }

// split returns the half chains of values, which is laid out as the draws are.
// The middle draw of an odd chain is in neither half.
func (g *grid) split(values []float64) [][]float64 {
	halves, half := make([][]float64, 0, 2*g.chains()), g.length/2
	for chain := range slices.Chunk(values, g.length) {
		halves = append(halves, chain[:half], chain[g.length-half:])
	}
	return halves
}

// normalScores writes to dst the normal quantile of each entry's rank among the
// half chains (Vehtari et al., equation 14). Ties share their mean rank.
func (g *grid) normalScores(dst []float64, sorted []entry) {
	if g.length%2 == 1 {
		sorted = slices.DeleteFunc(slices.Clone(sorted), func(e entry) bool { return e.place%g.length == g.length/2 })
	}
	for first, end := 0, 0; first < len(sorted); first = end {
		end = tieEnd(sorted, first)
		rank := float64(first+1+end) / 2
		score := mathext.NormalQuantile((rank - 0.375) / (float64(len(sorted)) + 0.25))
		for _, e := range sorted[first:end] {
			dst[e.place] = score
		}
	}
}

// folded returns the draws' distances from their median, ascending.
func (g *grid) folded() []entry {
	s := g.sorted
	median := s[(len(s)-1)/2].value/2 + s[len(s)/2].value/2
	folded := make([]entry, len(s))
	low, high := 0, len(s)-1
	for i := len(s) - 1; i >= 0; i-- {
		if below, above := median-s[low].value, s[high].value-median; below > above {
			folded[i] = entry{below, s[low].place}
			low++
		} else {
			folded[i] = entry{above, s[high].place}
			high--
		}
	}
	return folded
}

func (g *grid) largestTie() int {
	largest := 0
	for first, end := 0, 0; first < len(g.sorted); first = end {
		end = tieEnd(g.sorted, first)
		largest = max(largest, end-first)
	}
	return largest
}

// tieEnd returns the index of the first entry above sorted[i].
func tieEnd(sorted []entry, i int) int {
	end := i + 1
	for end < len(sorted) && sorted[end].value == sorted[i].value {
		end++
	}
	return end
}

// quantile interpolates as R does by default (Hyndman and Fan's type 7).
func quantile(sorted []entry, share float64) float64 {
	whole, part := math.Modf(1 + float64(float64(len(sorted)-1)*share))
	low, high := sorted[int(whole)-1].value, sorted[min(int(whole), len(sorted)-1)].value
	if part == 0 || low == high {
		return low
	}
	return float64((1-part)*low) + float64(part*high)
}

// sortDraws is a radix sort: comparisons would take most of a diagnosis's time.
func sortDraws(draws []float64) []entry {
	sorted, spare := make([]entry, len(draws)), make([]entry, len(draws))
	var varying uint64
	for i, x := range draws {
		sorted[i] = entry{x, i}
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
