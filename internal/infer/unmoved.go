package infer

import (
	"slices"

	"gonum.org/v1/gonum/mathext"
)

const (
	// unmovedFalseAlarmRate bounds the share of well-mixed runs in which some arc is too slow.
	unmovedFalseAlarmRate = 0.001
	// An arc that is there half of the time, and has the allowed correlation, stays from one
	// sample to the next with this probability.
	allowedStay = (1 + allowedCorrelation) / 2
)

// StayedTooLong reports whether chance cannot explain how long an arc stayed in place. bits holds
// the evidence from some chains, as chain.Watch counts it. They are among the given number of
// chains, on a graph with the given number of arcs.
//
// A bit counts as one sample for which the arc stayed. In a well-mixed run, the total over k chains
// is then at most negative binomial. The test allows for the choice of the arc and of the chains.
func StayedTooLong(bits []float64, chains int, arcs int64) bool {
	total, tests := 0.0, float64(arcs)
	for i, own := range slices.Backward(slices.Sorted(slices.Values(bits))) {
		k := float64(len(bits) - i)
		total += own
		tests *= (float64(chains) - k + 1) / k
		level := unmovedFalseAlarmRate / (k * (k + 1)) // these sum to less than the rate
		if total > 0 && mathext.RegIncBeta(total, k, allowedStay)*tests < level {
			return true
		}
	}
	return false
}
