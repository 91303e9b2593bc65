package summary

import (
	"cmp"
	"slices"

	"github.com/nullswarm/nullswarm/internal/infer"
	"github.com/nullswarm/nullswarm/internal/results"
)

// mostTelling lists the statistics that are preferred to stand for a group, the best first.
var mostTelling = []string{
	"triad_030T", "reciprocity", "triangles",
	"triad_030C", "triad_300", "triad_210", "triad_120D", "triad_120U", "triad_120C",
}

// leastTelling lists the statistics that stand for a group only if no other can, the worst last.
// They count triads by the arcs that they lack.
var leastTelling = []string{
	"triad_021D", "triad_021U", "triad_021C", "triad_111D", "triad_111U", "triad_201",
	"triad_102", "triad_012", "triad_003",
}

// linkedToTriangles lists the statistics that the degrees tie to the number of triangles, or of
// feed-forward loops, whenever no other closed triad varies.
var linkedToTriangles = []string{
	"triangles", "transitivity", "triad_030T", "triad_021D", "triad_021U", "triad_021C",
}

// preference returns a number that is lower for a statistic that is more telling.
func preference(s *Statistic) int {
	if i := slices.Index(mostTelling, s.Name); i >= 0 {
		return i - len(mostTelling)
	}
	return slices.Index(leastTelling, s.Name) + 1
}

// setSameAs finds the hypotheses that are functions of one another, and chooses one to stand for
// each group. Among statistics that are equally telling, it chooses the first.
func (j *Job) setSameAs(draws *results.Draws) {
	var hypotheses []*Statistic
	var series []infer.Series
	var linked []int
	for k := range j.Statistics {
		if s := &j.Statistics[k]; s.Role == Hypothesis {
			hypotheses = append(hypotheses, s)
			if slices.Contains(linkedToTriangles, s.Name) {
				linked = append(linked, len(series))
			}
			values := infer.Series{Observed: s.Plot.Column.Observed, Draws: draws.Column(k)}
			series = append(series, values)
		}
	}
	for _, group := range infer.SameOrder(series, linked...) {
		best := slices.MinFunc(group, func(a, b int) int {
			return cmp.Compare(preference(hypotheses[a]), preference(hypotheses[b]))
		})
		for _, i := range group {
			if i != best {
				hypotheses[i].SameAs = hypotheses[best].Name
			}
		}
	}
}
