package summary

import (
	"fmt"
	"math"

	"github.com/dustin/go-humanize/english"

	"github.com/nullswarm/nullswarm/internal/infer"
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
func setFamilyQValues(jobs []*Job) []string {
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
	limit := fmt.Sprintf("no one of the %d tests can reach q ≤ %v on its own",
		len(family), FDRLevel)
	if len(family) == 1 {
		limit = fmt.Sprintf("the test cannot reach q ≤ %v", FDRLevel)
	}
	samples := english.Plural(int(fewest), "sample", "")
	return []string{fmt.Sprintf("With %s, %s: that takes --samples %d.", samples, limit, needed)}
}
