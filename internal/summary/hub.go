package summary

import (
	"math"

	"github.com/nullswarm/nullswarm/internal/infer"
	"github.com/nullswarm/nullswarm/internal/results"
)

// addHubError widens the errors of an exact job's p-values by the share that comes from its hub.
func (j *Job) addHubError(entries []results.Entry) {
	// A chain's first sample is compared with the hub, and each later one with another sample.
	var toHub, between infer.Moments
	for _, entry := range entries {
		if entry.Sample < int64(j.Chains) {
			toHub.Add(float64(entry.Moved))
		} else {
			between.Add(float64(entry.Moved))
		}
	}
	memory := 1.0
	if between.N > 0 {
		memory = infer.HubMemory(toHub.Mean, between.Mean)
	}
	for i := range j.Statistics {
		if s := &j.Statistics[i]; s.P.Defined() {
			hub := infer.HubError(float64(s.PGreater), float64(s.PLess), memory)
			s.PError = Number(math.Hypot(float64(s.PError), hub))
		}
	}
}
