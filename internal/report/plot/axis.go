package plot

import (
	"math"
	"strconv"
	"strings"
)

// An Axis spans the data that is drawn against it.
type Axis struct {
	Label string
	// Log spaces values by their logarithm. They must not be negative; zero gets a place of its own.
	Log bool
	// Whole keeps ticks to whole numbers.
	Whole bool
	// Include lists values to span besides the data.
	Include []float64
}

// A scale places values between 0 and 1.
type scale struct {
	Axis
	low, high float64
	zero      float64 // what stands in for 0 on a logarithmic axis
}

type tick struct {
	value float64
	label string
}

// newScale leaves a margin round the values, except below a least value of 0.
func newScale(a Axis, values []float64) scale {
	s, least := scale{Axis: a, low: math.Inf(1), high: math.Inf(-1)}, math.Inf(1)
	for _, v := range append(values, a.Include...) {
		if finite(v) {
			s.low, s.high = min(s.low, v), max(s.high, v)
		}
		if v > 0 {
			least = min(least, v)
		}
	}
	if s.low > s.high {
		s.low, s.high = 0, 1
	}
	if s.Log = s.Log && s.high > 0; s.Log {
		s.zero = least / 3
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

func (s *scale) share(v float64) float64 {
	if s.Log {
		low := max(s.low, s.zero)
		return math.Log(max(v, s.zero)/low) / math.Log(s.high/low)
	}
	return (v/2 - s.low/2) / (s.high/2 - s.low/2) // halves cannot overflow
}

// ticks returns round values, at most about so many. Asking for five gives two at least.
func (s *scale) ticks(most int) []tick {
	if s.Log {
		return s.logTicks(most)
	}
	rough := s.high/float64(most) - s.low/float64(most)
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
	for i := range most + 1 {
		if v := (math.Ceil(s.low/step) + float64(i)) * step; v <= s.high {
			ticks = append(ticks, tick{v, tickLabel(v, max(-s.low, s.high))})
		}
	}
	return ticks
}

func (s *scale) logTicks(most int) (ticks []tick) {
	if s.low == 0 {
		ticks = []tick{{0, "0"}}
	}
	low := max(s.low, 2.5*s.zero)
	decades, factors := math.Log10(s.high/low), []float64{1}
	if 3*decades <= float64(most) {
		factors = []float64{1, 2, 5}
	}
	if decades < 0.7 {
		factors = []float64{1, 1.5, 2, 3, 4, 5, 7}
	}
	for power := math.Floor(math.Log10(low)); power <= math.Log10(s.high); power += math.Ceil(decades / float64(most)) {
		for _, factor := range factors {
			if v := factor * math.Pow(10, power); v >= low && v <= s.high && (!s.Whole || v == math.Round(v)) {
				ticks = append(ticks, tick{v, tickLabel(v, v)})
			}
		}
	}
	return ticks
}

// tickLabel writes v briefly, in the unit that suits values of that size.
func tickLabel(v, size float64) string {
	suffix := ""
	if size >= 1e4 && size < 1e15 {
		for _, suffix = range []string{"k", "M", "G", "T"} {
			if v, size = v/1000, size/1000; size < 1000 {
				break
			}
		}
	}
	if v == 0 {
		return "0"
	}
	return strings.Replace(strconv.FormatFloat(v, 'g', 6, 64), "-", "−", 1) + suffix
}
