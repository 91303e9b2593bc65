package plot

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestTickLabels(t *testing.T) {
	for _, c := range []struct {
		axis   Axis
		values []float64
		want   string
	}{
		{Axis{}, []float64{-0.31, 0.33}, "−0.2 0 0.2"},
		{Axis{}, []float64{51.8e6, 52.7e6}, "51.8M 52M 52.2M 52.4M 52.6M"},
		{Axis{Whole: true}, []float64{-0.5, 1.5}, "0 1"},
		{Axis{Log: true}, []float64{0, 100, 1e5}, "0 100 1000 10k 100k"},
		{Axis{}, []float64{math.NaN()}, "0 0.5 1"},
	} {
		s := newScale(c.axis, c.values)
		var labels []string
		for _, tick := range s.ticks(5) {
			labels = append(labels, tick.label)
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("%v has the ticks %q, want %q", c.values, got, c.want)
		}
	}
}

// A user's program may give any finite number.
func TestScalesCoverAnyFiniteValues(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float64(), 1, 3).Draw(t, "values")
		s := newScale(Axis{}, values)
		for _, tick := range s.ticks(5) {
			values = append(values, tick.value)
		}
		for _, v := range values {
			if at := s.position(v); !(at > -0.01 && at < 1.01) {
				t.Fatalf("%v lies at %v", v, at)
			}
		}
	})
}
