package infer

import (
	"math"
	"reflect"
	"slices"
	"testing"
)

func wantAllNear(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	for i := range want {
		wantNear(t, what, got[i], want[i], 1e-12)
	}
}

func TestCompare(t *testing.T) {
	figures := func(r Test) []float64 {
		return []float64{float64(r.N), r.Mean, r.SD, r.Z, r.PGreater, r.PLess, r.P}
	}
	r := Compare(5, []float64{5, 1, nan, 3, 1, 5, 2, 4}, 2)
	sd := math.Sqrt(3)
	wantAllNear(t, "ties", figures(r), 7, 3, sd, 2/sd, 3.0/8, 1, 0.75)
	wantAllNear(t, "quantiles", r.Quantiles[:], 1, 1.5, 3, 4.5, 5)
	wantNear(t, "error", r.PError, 2*math.Sqrt(3.0/8*5/8/2), 1e-12)

	for _, c := range []struct {
		observed    float64
		draws, want []float64
	}{
		{0.1, []float64{0.1, 0.1, 0.1}, []float64{3, 0.1, 0, nan, 1, 1, 1}},
		{7, []float64{0.1, 0.1, 0.1}, []float64{3, 0.1, 0, nan, 0.25, 1, 0.5}},
		{nan, []float64{1, 2, 3}, []float64{3, 2, 1, nan, nan, nan, nan}},
		{0, []float64{1, 2, math.Inf(1)}, []float64{3, nan, nan, nan, 1, 0.25, 0.5}},
		{0, []float64{1}, []float64{1, 1, nan, nan, 1, 0.5, 1}},
		{0, []float64{nan}, []float64{0, nan, nan, nan, nan, nan, nan}},
	} {
		r := Compare(c.observed, c.draws, nan)
		if r.Undefined == "" {
			t.Errorf("%v in %v: no reason", c.observed, c.draws)
		}
		wantAllNear(t, r.Undefined, figures(r), c.want...)
	}
}

func TestPErrorIsTheStandardDeviationOfP(t *testing.T) {
	random := newRandom(1)
	var p, errors Moments
	for range 1000 {
		r := Compare(1, autoregressive(random, 200, 1, 0)[0], nan)
		p.Add(r.P)
		errors.Add(r.PError)
	}
	wantNear(t, "ratio", errors.Mean/math.Sqrt(p.Variance()), 1, 3/math.Sqrt(2*1000))
}

func TestBenjaminiHochberg(t *testing.T) {
	q := BenjaminiHochberg([]float64{0.04, nan, 0.01, 0.9, 0.03, 0.03})
	wantAllNear(t, "q", q, 0.05, nan, 0.05, 0.9, 0.05, 0.05)
	wantAllNear(t, "q", BenjaminiHochberg([]float64{0.6, 0.001, 0.02}), 0.6, 0.003, 0.03)
}

func TestSamplesNeededIsTheThreshold(t *testing.T) {
	for tests := 1; tests <= 30; tests++ {
		for _, level := range []float64{0.01, 0.05, 0.07} {
			best := func(samples int) float64 {
				p := slices.Repeat([]float64{1}, tests)
				p[0] = Compare(1, make([]float64, samples), nan).P
				return BenjaminiHochberg(p)[0]
			}
			if n := SamplesNeeded(tests, level); best(n) > level || best(n-1) <= level {
				t.Errorf("%d tests at %v: got %d samples", tests, level, n)
			}
		}
	}
}

func TestProfile(t *testing.T) {
	wantAllNear(t, "profile", Profile([]float64{3, nan, -4}), 0.6, 0, -0.8)
	wantAllNear(t, "empty profile", Profile([]float64{nan, 0}), 0, 0)
}

func TestHistogram(t *testing.T) {
	wide := make([]int, 21)
	wide[0], wide[20] = 2, 1
	for _, c := range []struct {
		draws []float64
		want  Bins
	}{
		{[]float64{nan}, Bins{}},
		{[]float64{0.5, 0.5}, Bins{0.5, 1, []int{2}, false}},
		{[]float64{-1, 2, 2, math.Inf(1)}, Bins{-1, 1, []int{1, 0, 0, 2}, true}},
		{[]float64{0, 1, 40}, Bins{0, 2, wide, true}},
		{[]float64{0, 0.25, 0.3, 1}, Bins{0, 0.25, []int{1, 2, 0, 1}, false}},
	} {
		if got := Histogram(c.draws); !reflect.DeepEqual(got, c.want) {
			t.Errorf("%v: got %+v, want %+v", c.draws, got, c.want)
		}
	}
	if got := Histogram(autoregressive(newRandom(1), 5000, 1, 0)[0]); len(got.Counts) != maxBins {
		t.Errorf("got %d bins", len(got.Counts))
	}
}
