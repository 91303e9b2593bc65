package infer

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestStayedTooLong(t *testing.T) {
	for _, test := range []struct {
		name string
		bits []float64
		want bool
	}{
		{"a whole chain of a default run", []float64{61}, true},
		{"half of that chain", []float64{30}, false},
		{"every chain of a short run", slices.Repeat([]float64{11}, 16), true},
		{"two chains of a short run", []float64{11, 11}, false},
		{"one long stay among short ones", []float64{3, 3, 61, 3}, true},
		{"no chain", nil, false},
	} {
		if got := StayedTooLong(test.bits, 16, 100000); got != test.want {
			t.Errorf("%s: got %v", test.name, got)
		}
	}
}

func TestAnArcWithTheAllowedCorrelationRarelyStaysTooLong(t *testing.T) {
	const trials = 20000
	rng := rand.New(rand.NewPCG(1, 0))
	alarms := func(stay float64) (count int) {
		for range trials {
			bits := make([]float64, 16)
			for c := range bits {
				for rng.Float64() < stay {
					bits[c]++
				}
			}
			count += indicator(StayedTooLong(bits, len(bits), 1))
		}
		return count
	}
	if got := alarms(allowedStay); got > trials*unmovedFalseAlarmRate {
		t.Errorf("%d false alarms in %d trials", got, trials)
	}
	if got := alarms(0.9); got < trials*0.9 {
		t.Errorf("a slow arc was found in only %d of %d trials", got, trials)
	}
}
