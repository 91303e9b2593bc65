package report

import (
	"math"
	"slices"

	"github.com/nullswarm/nullswarm/internal/report/phrase"
	"github.com/nullswarm/nullswarm/internal/report/plot"
	"github.com/nullswarm/nullswarm/internal/summary"
)

// profileOf returns the statistics of the connected triads, or nil if the job has no profile.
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

// profileValue returns a triad's value in the profile. If its z is undefined, it returns NaN in
// place of the 0 that the profile holds.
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

func (g *group) profileFigures() []figure {
	p := plot.Profile{Heading: g.heading(), Label: "z, scaled to length 1"}
	for i, j := range g.Jobs {
		triads := profileOf(j)
		set := plot.Bars{Key: g.legendKey(i, plot.Area, "")}
		for _, s := range triads {
			set.Values = append(set.Values, plot.Bar{Value: profileValue(s), Filled: s.Finding()})
		}
		if triads != nil {
			p.Columns = columnsOf(triads)
			p.Sets = append(p.Sets, set)
		}
	}
	if p.Sets == nil {
		return nil
	}
	return []figure{{
		name:  figureName(g.Jobs[0], "profile"),
		SVG:   p.SVG(),
		Title: "Triad significance profile.",
		Caption: "The z-scores of the 13 connected triads, " +
			"divided by the root of their sum of squares. " +
			"Bars above zero are triads that the network has more of than the random graphs do. " +
			"A filled bar is a finding. " +
			"A cross marks a triad that has no z, as all samples agree; it may still be a finding.",
	}}
}
