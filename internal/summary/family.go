package summary

import (
	"math"

	"github.com/nullswarm/nullswarm/internal/infer"
	"github.com/nullswarm/nullswarm/internal/notice"
)

// setQValues corrects the p-values for multiple testing. The jobs whose family is "study" are
// corrected together, and every other job on its own.
func (s *Study) setQValues() {
	var pooled []*Job
	for i := range s.Jobs {
		if j := &s.Jobs[i]; j.Input.Request.Family == "study" {
			pooled = append(pooled, j)
		} else {
			j.Notices = append(j.Notices, setFamilyQValues([]*Job{j})...)
		}
	}
	s.Notices = append(s.Notices, setFamilyQValues(pooled)...)
}

// setFamilyQValues sets the q-values of the jobs' hypotheses, taken as one family. It returns a
// notice if there are too few samples for a single test to be significant on its own.
func setFamilyQValues(jobs []*Job) []notice.Notice {
	var family []*Statistic
	var p []float64
	fewest := int64(math.MaxInt64)
	for _, j := range jobs {
		for i := range j.Statistics {
			if s := &j.Statistics[i]; s.Role == Hypothesis {
				family = append(family, s)
				p = append(p, float64(s.P))
				fewest = min(fewest, j.Samples)
			}
		}
	}
	for i, q := range infer.BenjaminiHochberg(p) {
		family[i].Q = Number(q)
	}
	needed := infer.SamplesNeeded(len(family), FDRLevel)
	if int64(needed) <= fewest {
		return nil
	}
	samples := sampleCount(fewest)
	if len(family) == 1 {
		return []notice.Notice{tooFewForOneTest.With(samples, FDRLevel, needed)}
	}
	return []notice.Notice{tooFewForTests.With(samples, len(family), FDRLevel, needed)}
}
