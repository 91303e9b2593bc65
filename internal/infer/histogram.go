package infer

import "math"

const maxBins = 40

// Bins is a histogram. Counts[i] is the number of draws from Start + i·Width up to
// the start of the next bin. The last bin includes its upper end.
type Bins struct {
	Start, Width float64
	Counts       []int
	Whole        bool // the draws are whole numbers, and each bin spans Width of them
}

// Histogram counts the finite draws in at most 40 bins.
func Histogram(draws []float64) Bins {
	b := Bins{Whole: true}
	low, high := math.Inf(1), math.Inf(-1)
	n := 0
	for _, x := range draws {
		if finite(x) {
			low, high = min(low, x), max(high, x)
			n++
			b.Whole = b.Whole && x == math.Trunc(x) && math.Abs(x) <= 1<<53
		}
	}
	if n == 0 {
		return Bins{}
	}

	bins := min(maxBins, math.Ceil(2*math.Sqrt(float64(n))))
	b.Start = low
	b.Width = high/bins - low/bins
	switch {
	case b.Whole:
		b.Width = math.Ceil((high - low + 1) / maxBins)
		bins = min(maxBins, math.Floor((high-low)/b.Width)+1)
	case b.Width == 0:
		bins = 1
		b.Width = 1
	}
	b.Counts = make([]int, int(bins))
	for _, x := range draws {
		if finite(x) {
			b.Counts[int(min((x-low)/b.Width, bins-1))]++
		}
	}
	return b
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
