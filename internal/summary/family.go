package summary

import (
	"fmt"
	"math"

	"github.com/nullswarm/nullswarm/internal/infer"
)

// correct gives the hypotheses their q-values.
func (s *Study) correct() {
	var pooled []*Job
	for i := range s.Jobs {
		if j := &s.Jobs[i]; j.Input.Request.Family == "study" {
			pooled = append(pooled, j)
		} else {
			j.Notices = append(j.Notices, correctFamily([]*Job{j})...)
		}
	}
	s.Notices = append(s.Notices, correctFamily(pooled)...)
}

// correctFamily returns a notice if the samples are too few for a lone discovery.
func correctFamily(jobs []*Job) []string {
	var family []*Statistic
	var p []float64
	fewest := int64(math.MaxInt64)
	for _, j := range jobs {
		for i := range j.Statistics {
			if s := &j.Statistics[i]; s.Role == Hypothesis {
				family, p, fewest = append(family, s), append(p, float64(s.P)), min(fewest, j.Samples)
			}
		}
	}
	for i, q := range infer.BenjaminiHochberg(p) {
		family[i].Q = Number(q)
	}
	if needed := infer.SamplesNeeded(len(family), Level); int64(needed) > fewest {
		return []string{fmt.Sprintf("With %d samples, no one of the %d tests can reach q ≤ %v on its own: that takes --samples %d.",
			fewest, len(family), Level, needed)}
	}
	return nil
}
