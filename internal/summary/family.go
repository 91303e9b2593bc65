package summary

import (
	"fmt"
	"math"

	"github.com/dustin/go-humanize/english"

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
	needed := infer.SamplesNeeded(len(family), Level)
	if int64(needed) <= fewest {
		return nil
	}
	limit := fmt.Sprintf("no one of the %d tests can reach q ≤ %v on its own", len(family), Level)
	if len(family) == 1 {
		limit = fmt.Sprintf("the test cannot reach q ≤ %v", Level)
	}
	return []string{fmt.Sprintf("With %s, %s: that takes --samples %d.", english.Plural(int(fewest), "sample", ""), limit, needed)}
}
