package plot

import (
	"math"
	"strconv"
	"strings"
)

// An Axis spans the data that is drawn against it.
type Axis struct {
	Label string
	// Log makes the axis logarithmic. Values must not be negative. Zero is drawn at the low end.
	Log bool
	// Whole restricts the ticks to whole numbers.
	Whole bool
	// Include lists values that the axis must span in addition to the data.
	Include []float64
}

// A scale maps values to positions between 0 and 1.
type scale struct {
	Axis
	low, high float64
	zero      float64 // the value at which 0 is drawn on a logarithmic axis
}

type tick struct {
	value float64
	label string
}

// newScale returns a scale that spans the values with a margin on each side. If the smallest value
// is 0, there is no margin below it.
func newScale(a Axis, values []float64) scale {
	s := scale{Axis: a, low: math.Inf(1), high: math.Inf(-1)}
	minPositive := math.Inf(1)
	for _, v := range append(values, a.Include...) {
		if finite(v) {
			s.low, s.high = min(s.low, v), max(s.high, v)
		}
		if v > 0 {
			minPositive = min(minPositive, v)
		}
	}
	if s.low > s.high {
		s.low, s.high = 0, 1
	}
	s.Log = s.Log && s.high > 0
	if s.Log {
		s.zero = minPositive / 3
		s.low, s.high = s.low/1.15, s.high*1.15
		return s
	}
	margin := 0.04*s.high - 0.04*s.low
	if margin < 1e-300 {
		margin = max(math.Abs(s.high)/10, 1)
	}
	if s.low != 0 {
		s.low = max(s.low-margin, -math.MaxFloat64)
	}
	s.high = min(s.high+margin, math.MaxFloat64)
	return s
}

func (s *scale) position(v float64) float64 {
	if s.Log {
		low := max(s.low, s.zero)
		return math.Log(max(v, s.zero)/low) / math.Log(s.high/low)
	}
	return (v/2 - s.low/2) / (s.high/2 - s.low/2) // halving keeps the differences from overflowing
}

// ticks returns ticks at round values, at most about limit of them. A limit of five gives at least
// two ticks.
func (s *scale) ticks(limit int) []tick {
	if s.Log {
		return s.logTicks(limit)
	}
	rough := s.high/float64(limit) - s.low/float64(limit)
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if factor*step >= rough {
			step *= factor
			break
		}
	}
	if s.Whole {
		step = max(step, 1)
	}
	var ticks []tick
	for i := range limit + 1 {
		if v := (math.Ceil(s.low/step) + float64(i)) * step; v <= s.high {
			ticks = append(ticks, tick{v, tickLabel(v, max(-s.low, s.high))})
		}
	}
	return ticks
}

func (s *scale) logTicks(limit int) (ticks []tick) {
	if s.low == 0 {
		ticks = []tick{{0, "0"}}
	}
	low := max(s.low, 2.5*s.zero)
	decades := math.Log10(s.high / low)
	factors := []float64{1}
	if 3*decades <= float64(limit) {
		factors = []float64{1, 2, 5}
	}
	if decades < 0.7 {
		factors = []float64{1, 1.5, 2, 3, 4, 5, 7}
	}
	stride := math.Ceil(decades / float64(limit))
	for power := math.Floor(math.Log10(low)); power <= math.Log10(s.high); power += stride {
		for _, factor := range factors {
			v := factor * math.Pow(10, power)
			inRange := v >= low && v <= s.high
			if inRange && (!s.Whole || v == math.Round(v)) {
				ticks = append(ticks, tick{v, tickLabel(v, v)})
			}
		}
	}
	return ticks
}

// tickLabel formats v briefly, with the suffix (k, M, G or T) that suits values as large as size.
func tickLabel(v, size float64) string {
	suffix := ""
	if size >= 1e4 && size < 1e15 {
		for _, suffix = range []string{"k", "M", "G", "T"} {
			v /= 1000
			size /= 1000
			if size < 1000 {
				break
			}
		}
	}
	if v == 0 {
		return "0"
	}
	return strings.Replace(strconv.FormatFloat(v, 'g', 6, 64), "-", "−", 1) + suffix
}
