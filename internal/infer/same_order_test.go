package infer

import (
	"math"
	"reflect"
	"slices"
	"testing"
)

func mapped(s Series, f func(float64) float64) Series {
	result := Series{Observed: f(s.Observed)}
	for _, x := range s.Draws {
		result.Draws = append(result.Draws, f(x))
	}
	return result
}

func TestSameOrder(t *testing.T) {
	normal := Series{0.1, autoregressive(newRandom(1), 200, 1, 0)[0]}
	count := mapped(normal, func(x float64) float64 { return math.Round(3 * x) })
	rising := mapped(count, math.Exp)
	falling := mapped(count, func(x float64) float64 { return 0 - x/7 })

	otherInput := Series{count.Observed + 1, count.Draws}
	coarser := mapped(count, func(x float64) float64 { return min(x, 5) })
	// This one moves as count does from draw to draw, and differs only in its ranks.
	sameMoves := Series{count.Observed, slices.Clone(count.Draws)}
	sameMoves.Draws[slices.Index(count.Draws, 4)] += 0.5
	withGaps := mapped(count, func(x float64) float64 { return math.Sqrt(x + 4) })
	sameGaps := mapped(withGaps, func(x float64) float64 { return -x })

	got := SameOrder([]Series{
		normal, count, otherInput, rising, coarser, withGaps, falling, sameMoves, sameGaps,
	})
	if want := [][]int{{1, 3, 6}, {5, 8}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got the groups %v, want %v", got, want)
	}
}

func TestSameOrderNeedsEvidence(t *testing.T) {
	rare, drift, steps := make([]float64, 1000), make([]float64, 1000), make([]float64, 1000)
	rare[17], rare[400], rare[900] = 1, 1, 1
	for i := range drift {
		drift[i] = float64(i)
		steps[i] = float64(i / 200 % 2)
	}
	for name, s := range map[string]Series{
		"zero in every sample": {3, make([]float64, 1000)},
		"rare":                 {1, rare},
		"drifting":             {-1, drift},
		"hardly moving":        {0, steps},
		"few samples":          {0, []float64{1, 3, 2, 5, 4}},
		"no samples":           {0, nil},
	} {
		if groups := SameOrder([]Series{s, s}); groups != nil {
			t.Errorf("%s: got the groups %v", name, groups)
		}
	}
}

func TestUnrelatedStatisticsAreNotGrouped(t *testing.T) {
	random := newRandom(2)
	for _, samples := range []int{5, 12, 24, 40, 200} {
		series := make([]Series, 4000)
		for i := range series {
			normal := Series{9, autoregressive(random, samples, 1, 0)[0]}
			series[i] = mapped(normal, shapes[i%len(shapes)])
		}
		if groups := SameOrder(series); groups != nil {
			t.Errorf("%d samples give the groups %v", samples, groups)
		}
	}
}

// BenchmarkSameOrder has the worst case, in which every series must be sorted.
func BenchmarkSameOrder(b *testing.B) {
	series := slices.Repeat([]Series{{0, autoregressive(newRandom(1), 10000, 1, 0)[0]}}, 1000)
	for b.Loop() {
		SameOrder(series)
	}
}
