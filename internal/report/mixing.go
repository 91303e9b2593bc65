package report

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/nullswarm/nullswarm/internal/report/phrase"
	"github.com/nullswarm/nullswarm/internal/report/plot"
	"github.com/nullswarm/nullswarm/internal/summary"
)

const (
	maxTraces           = 4
	maxAutocorrelations = 40
	rollingWindow       = 10 // the number of a trace's points in a rolling mean
	// A burn-in that is a smaller share of a trace than this needs a logarithmic axis to be seen.
	shortBurnIn = 0.03
)

// worstDiagnostics holds a job's largest R-hat and smallest ESS. Statistics that rarely vary do
// not count.
type worstDiagnostics struct {
	RHat, ESS summary.Number
	slowest   *summary.Statistic // has the smallest ESS; nil if no statistic has an ESS
}

func worstDiagnosticsOf(j *summary.Job) worstDiagnostics {
	e := worstDiagnostics{RHat: summary.Number(math.NaN()), ESS: summary.Number(math.NaN())}
	for i := range j.Statistics {
		s := &j.Statistics[i]
		if s.Rare {
			continue
		}
		if s.RHat.Defined() && (!e.RHat.Defined() || s.RHat > e.RHat) {
			e.RHat = s.RHat
		}
		if s.ESS.Defined() && (e.slowest == nil || s.ESS < e.ESS) {
			e.ESS, e.slowest = s.ESS, s
		}
	}
	return e
}

// hasTrace reports whether a job's samples follow one another along a chain.
func hasTrace(j *summary.Job) bool {
	return j.Samples > 0 && !j.Spec.Exact && j.Verdict != summary.SingleGraph
}

func (g *group) mixingFigures() []figure {
	figures := g.mobilityFigures()
	for _, j := range g.Jobs {
		if hasTrace(j) {
			figures = slices.Concat(figures, traceFigures(j), correlationFigures(j))
		}
	}
	return figures
}

func stepAxis(j *summary.Job) plot.Axis {
	steps := float64(j.BurnIn) + float64(j.Thin)*float64(j.Samples)/float64(j.Chains)
	isShort := j.BurnIn > 0 && float64(j.BurnIn) < shortBurnIn*steps
	return plot.Axis{Label: "step", Whole: true, Log: isShort}
}

func traceFigures(j *summary.Job) []figure {
	chart := plot.Chart{Heading: phrase.Title(j) + caveatOf(j), Columns: 2, PanelHeight: 205}
	var shown []*summary.Statistic
	preferred := []*summary.Statistic{
		j.Statistic("hamming"), j.Statistic("mobility"), worstDiagnosticsOf(j).slowest,
	}
	for _, s := range append(preferred, rankedStatistics(j)...) {
		varies := s != nil && s.Mean.Defined() && s.Role != summary.Constant
		if varies && len(shown) < maxTraces && !slices.Contains(shown, s) {
			shown = append(shown, s)
			chart.Panels = append(chart.Panels, tracePanel(j, s))
		}
	}
	if shown == nil {
		return nil
	}
	caption := fmt.Sprintf("%d of %s, from the input at step 0. "+
		"Chains that have mixed level off within the burn-in and then overlap. "+
		"The statistic with the least ESS is among those shown.",
		len(shown[0].Plot.Traces), phrase.Count(j.Chains, "chain"))
	return []figure{{
		name:    figureName(j, "traces"),
		SVG:     chart.SVG(),
		Title:   "Traces.",
		Caption: caption,
	}}
}

func tracePanel(j *summary.Job, s *summary.Statistic) plot.Panel {
	origin, axis := valueAxis(s)
	panel := plot.Panel{
		Title: phrase.Name(s),
		Note:  "R-hat " + phrase.Fixed(s.RHat, 3) + ", ESS " + phrase.ESS(s.ESS),
		X:     stepAxis(j),
		Y:     axis,
		Shade: float64(j.BurnIn),
	}
	for i, t := range s.Plot.Traces {
		series := plot.Series{Key: plot.Key{
			Label:  fmt.Sprint("chain ", t.Chain),
			Colour: plot.Hues[i%len(plot.Hues)],
			Style:  plot.Thin,
		}}
		for _, p := range t.Points {
			point := plot.Point{X: float64(p.Step), Y: p.Value - origin}
			series.Points = append(series.Points, point)
		}
		panel.Series = append(panel.Series, series)
	}
	if j.BurnIn > 0 {
		key := plot.Key{Label: "burn-in", Style: plot.Shaded}
		panel.Series = append(panel.Series, plot.Series{Key: key})
	}
	return panel
}

// correlationFigures shows how fast a chain becomes independent of its earlier states.
func correlationFigures(j *summary.Job) []figure {
	chart := plot.Chart{
		Heading:     phrase.Title(j) + caveatOf(j),
		Columns:     2,
		PanelHeight: 220,
		Panels:      []plot.Panel{overlapPanel(j)},
	}
	caption := "A chain has forgotten its past when it shares no more arcs " +
		"with its earlier state than with another chain."
	if len(j.Pilot) == 0 {
		caption = "The burn-in and the thinning were given, so no pilot compared lags. " +
			"Overlap that is still falling at the end shows a chain that remembers its start."
	}
	if slowest := worstDiagnosticsOf(j).slowest; slowest != nil {
		chart.Panels = append(chart.Panels, autocorrelationPanel(j, slowest))
		caption += " Autocorrelations are those of rank-normalised draws, " +
			"and lie near zero for independent samples."
	}
	return []figure{{
		name:    figureName(j, "memory"),
		SVG:     chart.SVG(),
		Title:   "Memory of the chains.",
		Caption: caption,
	}}
}

func overlapPanel(j *summary.Job) plot.Panel {
	own := plot.Series{
		Key: plot.Key{Label: "with its own past", Colour: plot.Blue, Style: plot.LineWithDots},
	}
	cross := plot.Series{
		Key: plot.Key{Label: "with another chain", Colour: plot.Ink, Style: plot.Dashed},
	}
	for _, round := range j.Pilot {
		lag := float64(round.Lag)
		own.Points = append(own.Points, plot.Point{X: lag, Y: float64(round.Own)})
		cross.Points = append(cross.Points, plot.Point{X: lag, Y: float64(round.Cross)})
	}
	thin := plot.Series{
		Key:    plot.Key{Label: "successive samples", Colour: plot.Vermillion, Style: plot.Dots},
		Points: []plot.Point{{X: float64(j.Thin), Y: float64(j.Overlap)}},
	}
	panel := plot.Panel{
		Title:  "arc overlap",
		X:      plot.Axis{Label: "lag, in steps", Log: true, Whole: true},
		Y:      plot.Axis{Label: "share of arcs", Include: []float64{0, 1}},
		Series: []plot.Series{own, cross, thin},
	}
	if len(j.Pilot) == 0 {
		panel.Series = append(overlapWithInput(j), thin)
	}
	return panel
}

func overlapWithInput(j *summary.Job) []plot.Series {
	hamming := j.Statistic("hamming")
	if hamming == nil {
		return nil
	}
	points := rollingMean(hamming.Plot.Traces, math.MaxInt64)
	for i := range points {
		points[i].Y = 1 - points[i].Y
	}
	key := plot.Key{Label: "with the input", Colour: plot.Blue, Style: plot.Line}
	return []plot.Series{{Key: key, Points: points}}
}

func autocorrelationPanel(j *summary.Job, slowest *summary.Statistic) plot.Panel {
	panel := plot.Panel{
		Title: "autocorrelation",
		X:     plot.Axis{Label: "lag, in samples", Whole: true},
		Y:     plot.Axis{Label: "correlation", Include: []float64{0}},
	}
	add := func(s *summary.Statistic, key plot.Key) {
		points := []plot.Point{{X: 0, Y: 1}}
		for i, r := range s.Plot.Autocorrelation {
			points = append(points, plot.Point{X: float64(i + 1), Y: r})
		}
		panel.Series = append(panel.Series, plot.Series{Key: key, Points: points})
	}
	for i := range j.Statistics {
		s := &j.Statistics[i]
		hasESS := !s.Rare && s.ESS.Defined()
		if s != slowest && hasESS && len(panel.Series) < maxAutocorrelations {
			add(s, plot.Key{Label: "other statistics", Colour: plot.Grey, Style: plot.Thin})
		}
	}
	label := "least ESS: " + phrase.Name(slowest)
	add(slowest, plot.Key{Label: label, Colour: plot.Hues[2], Style: plot.Line})
	return panel
}

// mobilityFigures compares the mobility under each process of the group, as Roberts and Coolen do.
func (g *group) mobilityFigures() []figure {
	panel := plot.Panel{
		Title: "mobility",
		X:     plot.Axis{Label: "step", Whole: true},
		Y:     plot.Axis{Label: "moves that apply"},
	}
	var ends []float64
	for i, j := range g.Jobs {
		s := j.Statistic("mobility")
		if s == nil || !hasTrace(j) {
			continue
		}
		series := plot.Series{
			Key:    g.legendKey(i, plot.Line, ""),
			Points: rollingMean(s.Plot.Traces, j.BurnIn),
		}
		if j.Biased {
			series.Style = plot.Dashed
		}
		series.Label += ": mean " + phrase.ValuesOf(s).Mean
		panel.Series = append(panel.Series, series)
		ends = append(ends, series.Points[len(series.Points)-1].X)
		panel.X.Log = panel.X.Log || stepAxis(j).Log
		if s.Plot.Column.Base != "" {
			panel.Y.Label = "moves − observed"
		}
	}
	if len(panel.Series) < 2 {
		return nil
	}
	panel.X.Log = panel.X.Log || slices.Min(ends) < slices.Max(ends)/5
	chart := plot.Chart{
		Heading:     g.heading(),
		Columns:     1,
		PanelHeight: 270,
		Panels:      []plot.Panel{panel},
	}
	return []figure{{
		name:  figureName(g.Jobs[0], "mobility"),
		SVG:   chart.SVG(),
		Title: "Mobility under each process.",
		Caption: "The number of moves that apply to a graph, averaged over the traced chains " +
			"and, after the burn-in, over a rolling window. " +
			"Accept-all swapping favours graphs of high mobility, " +
			"so any bias shows as a line above the uniform one.",
	}}
}

// rollingMean averages the chains at each step. After the burn-in, it also averages over the last
// rollingWindow points, leaving out those within the burn-in.
func rollingMean(traces []summary.Trace, burnIn int64) (line []plot.Point) {
	type total struct{ sum, count float64 }
	totals := map[int64]total{}
	for _, t := range traces {
		for _, p := range t.Points {
			totals[p.Step] = total{totals[p.Step].sum + p.Value, totals[p.Step].count + 1}
		}
	}
	steps := slices.Sorted(maps.Keys(totals))
	for i, step := range steps {
		window := totals[step]
		for _, earlier := range steps[max(i+1-rollingWindow, 0):i] {
			if earlier > burnIn {
				window.sum += totals[earlier].sum
				window.count += totals[earlier].count
			}
		}
		line = append(line, plot.Point{X: float64(step), Y: window.sum / window.count})
	}
	return line
}
