package phrase

import (
	"math"
	"testing"

	"github.com/nullswarm/nullswarm/internal/summary"
)

func TestBrief(t *testing.T) {
	nan := math.NaN()
	for _, c := range []struct {
		observed, mean, sd float64
		want               string
	}{
		{40, 7.409, 3.012, "40 against 7.4 ± 3.0"},
		{11961174, 11961230.06, 103.5, "11,961,174 against 11,961,230 ± 104"},
		{0.0506, -0.0552, 0.0371, "0.051 against −0.055 ± 0.037"},
		{0.25, -0.00001, 0.5, "0.25 against 0.00 ± 0.50"},
		{9574010202, 9573997110, 6056, "9.574e+09 against obs. − 13,092 ± 6,056"},
		{3e-12, 1e-12, 2e-13, "3e-12 against 1e-12 ± 2e-13"},
		{0, 0.25, nan, "0 against 0.250"},
		{nan, nan, nan, "undefined against undefined"},
	} {
		s := summary.Statistic{
			Observed: summary.Number(c.observed),
			Mean:     summary.Number(c.mean),
			SD:       summary.Number(c.sd),
		}
		s.Plot.Column.Observed, s.Plot.Mean = c.observed, c.mean
		if observed, expected := Brief(&s); observed+" against "+expected != c.want {
			t.Errorf("got %s against %s, want %s", observed, expected, c.want)
		}
	}
}

func TestScoresAndProbabilities(t *testing.T) {
	for _, c := range [][2]string{
		{Z(10.82), "+10.8"},
		{Z(-0.01), "0.0"},
		{Z(-1234.4), "−1,234"},
		{Z(3e9), "+3e+09"},
		{Z(summary.Number(math.NaN())), Undefined},
		{P(0.001998), "0.002"},
		{P(0.0504), "0.0504"},
		{P(1), "1"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}
