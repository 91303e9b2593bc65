package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/nullswarm/nullswarm/internal/report/phrase"
	"github.com/nullswarm/nullswarm/internal/report/plot"
	"github.com/nullswarm/nullswarm/internal/summary"
)

const maxHistograms = 24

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
