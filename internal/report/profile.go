package report

import (
	"math"
	"slices"

	"github.com/nullswarm/nullswarm/internal/report/phrase"
	"github.com/nullswarm/nullswarm/internal/report/plot"
	"github.com/nullswarm/nullswarm/internal/summary"
)

// profileOf returns the connected triads, or nothing if the job has no profile.
func profileOf(j *summary.Job) (triads []*summary.Statistic) {
	for i := range j.Statistics {
		if s := &j.Statistics[i]; s.Profile.Defined() {
			triads = append(triads, s)
		}
	}
	if !slices.ContainsFunc(triads, func(s *summary.Statistic) bool { return s.Z.Defined() }) {
		return nil
	}
	return triads
}

// profileValue is NaN where the profile's 0 only stands in for an undefined z.
func profileValue(s *summary.Statistic) float64 {
	if !s.Z.Defined() {
		return math.NaN()
	}
	return float64(s.Profile)
}

func columnsOf(list []*summary.Statistic) (columns []plot.Column) {
	for _, s := range list {
		columns = append(columns, plot.Column{Triad: s.Triad(), Title: phrase.Name(s)})
	}
	return columns
}

func (g *group) profile() []figure {
	p := plot.Profile{Heading: g.heading(), Label: "z, scaled to length 1"}
	for i, j := range g.Jobs {
		triads, set := profileOf(j), plot.Bars{Key: g.key(i, plot.Area, "")}
		for _, s := range triads {
			set.Values = append(set.Values, plot.Bar{Value: profileValue(s), Strong: s.Finding()})
		}
		if triads != nil {
			p.Columns, p.Sets = columnsOf(triads), append(p.Sets, set)
		}
	}
	if p.Sets == nil {
		return nil
	}
	return []figure{{figureName(g.Jobs[0], "profile"), p.SVG(), "Triad significance profile.",
		"The z-scores of the 13 connected triads, divided by the root of their sum of squares. Bars above zero are triads that the network has more of than the random graphs do. " +
			"A filled bar is a finding. A cross marks a triad that has no z, as all samples agree; it may still be a finding."}}
}
