package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nullswarm/nullswarm/internal/report/phrase"
	"github.com/nullswarm/nullswarm/internal/report/plot"
	"github.com/nullswarm/nullswarm/internal/summary"
)

const (
	maxCards      = 4
	maxHistograms = 24
)

// tests are a job's statistics, the findings first.
type tests struct {
	*summary.Job
	Cards, Rows []test
	Omitted     int
}

// A test is a statistic in words.
type test struct {
	*summary.Statistic
	Values                    phrase.Values
	BriefValue, BriefExpected string
	High                      bool
	ZText, PText, QText, Note string
}

// ranked puts findings before other tests, and those before what is not tested; each by strength.
func ranked(j *summary.Job) (list []*summary.Statistic) {
	class := func(s *summary.Statistic) int {
		if s.Finding() {
			return -1
		}
		return slices.Index([]summary.Role{summary.Hypothesis, summary.Biased, summary.Diagnostic, summary.Constant}, s.Role)
	}
	for i := range j.Statistics {
		list = append(list, &j.Statistics[i])
	}
	slices.SortStableFunc(list, func(a, b *summary.Statistic) int {
		return cmp.Or(cmp.Compare(class(a), class(b)), cmp.Compare(phrase.Strength(b), phrase.Strength(a)))
	})
	return list
}

func testsOf(j *summary.Job) tests {
	list := ranked(j)
	t := tests{Job: j, Omitted: max(len(list)-maxTests, 0)}
	for _, s := range list[:len(list)-t.Omitted] {
		row := test{Statistic: s, Values: phrase.ValuesOf(s), High: phrase.High(s), ZText: phrase.Z(s.Z), PText: phrase.P(s.P), QText: phrase.P(s.Q), Note: noteOf(j, s)}
		row.BriefValue, row.BriefExpected = phrase.Brief(s)
		if t.Rows = append(t.Rows, row); s.Finding() && len(t.Cards) < maxCards {
			t.Cards = append(t.Cards, row)
		}
	}
	return t
}

// noteOf says why a statistic is not tested, or has undefined numbers.
func noteOf(j *summary.Job, s *summary.Statistic) string {
	var notes []string
	switch {
	case j.Biased:
		notes = append(notes, "biased")
	case s.Role == summary.Diagnostic:
		notes = append(notes, "a diagnostic")
	case s.Conservative && s.Role == summary.Hypothesis:
		notes = append(notes, "conservative")
	}
	// An exact job's reason for having no R-hat is given once, under its table.
	if s.Undefined != "" && (!s.Z.Defined() || !j.Spec.Exact && !(s.RHat+s.ESS).Defined()) {
		notes = append(notes, s.Undefined)
	} else if s.Rare {
		notes = append(notes, "rarely varies")
	}
	return strings.Join(notes, "; ")
}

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
		columns = append(columns, plot.Column{Triad: triadCode(s), Title: phrase.Name(s)})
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

func (g *group) histograms() []figure {
	chart := plot.Chart{Heading: g.heading(), Columns: 4, PanelHeight: 185}
	caption := "Each statistic over the random graphs, with the network's own value. Statistics that never differ from it are left out."
	for _, s := range ranked(g.Lead()) {
		if s.Name == "hamming" || s.Role == summary.Constant || len(s.Plot.Histogram.Counts) == 0 {
			continue
		}
		if len(chart.Panels) == maxHistograms {
			caption += fmt.Sprintf(" So are all but the first %d of the table.", maxHistograms)
			break
		}
		chart.Panels = append(chart.Panels, g.histogram(s))
	}
	if chart.Panels == nil {
		return nil
	}
	if len(chart.Panels) <= 6 && len(chart.Panels) != 4 {
		chart.Columns, chart.PanelHeight = 3, 220
	}
	return []figure{{figureName(g.Jobs[0], "histograms"), chart.SVG(), "Null distributions.", caption}}
}

func (g *group) histogram(lead *summary.Statistic) plot.Panel {
	origin, axis := valueAxis(lead)
	panel := plot.Panel{Title: phrase.Name(lead), X: axis, Y: plot.Axis{Label: "samples", Whole: true}}
	style, peak := plot.Area, 0.0
	if len(g.Jobs) > 1 {
		style, panel.Y = plot.Thin, plot.Axis{Label: "relative density"} // their bins differ
	} else {
		panel.Note = "z " + phrase.Z(lead.Z) + ", p " + phrase.P(lead.P) + markOf(g.Lead())
	}
	for i, j := range g.Jobs {
		s := j.Statistic(lead.Name)
		if s == nil || len(s.Plot.Histogram.Counts) == 0 {
			continue
		}
		bins, unit := s.Plot.Histogram, 1.0
		if len(g.Jobs) > 1 {
			unit = bins.Width * float64(j.Samples)
		}
		edge := func(k int) float64 { return bins.Start - origin + float64(k)*bins.Width }
		if bins.Whole { // centre a bin on its numbers
			bins.Start -= 0.5
		}
		outline := []plot.Point{{X: edge(0)}}
		for k, count := range bins.Counts {
			outline = append(outline, plot.Point{X: edge(k), Y: float64(count) / unit}, plot.Point{X: edge(k + 1), Y: float64(count) / unit})
		}
		peak = max(peak, float64(slices.Max(bins.Counts))/unit)
		panel.Series = append(panel.Series, plot.Series{Key: g.key(i, style, "random graphs"), Points: append(outline, plot.Point{X: edge(len(bins.Counts))})})
	}
	if len(g.Jobs) > 1 {
		for _, series := range panel.Series {
			for k := range series.Points {
				series.Points[k].Y /= peak
			}
		}
	}
	observed := plot.Key{Label: "observed", Colour: plot.Ink, Style: plot.Upright}
	panel.Series = append(panel.Series, plot.Series{Key: observed, Points: []plot.Point{{X: lead.Plot.Column.Observed - origin}}})
	return panel
}

// markOf returns what must follow a job's p-values.
func markOf(j *summary.Job) string {
	switch {
	case j.Biased:
		return " (biased)"
	case j.Spec.Fitted:
		return " (conservative)"
	}
	return ""
}

// valueAxis counts from the observed value where the draws differ only in their last digits.
func valueAxis(s *summary.Statistic) (origin float64, axis plot.Axis) {
	const narrow = 500 // times the spread
	bins, observed := &s.Plot.Histogram, s.Plot.Column.Observed
	spread := bins.Width*float64(len(bins.Counts)) + math.Abs(bins.Start-observed)
	axis = plot.Axis{Label: "value", Whole: bins.Whole}
	if s.Plot.Column.Count {
		axis.Label = "count"
	}
	if s.Observed.Defined() && (s.Plot.Column.Base != "" || math.Abs(observed) > narrow*spread) {
		origin, axis.Label = observed, axis.Label+" − observed"
	}
	return origin, axis
}
