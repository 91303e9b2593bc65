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
	rollingWindow       = 10 // points of a trace
	// shortBurnIn is the share of a trace below which only a logarithmic axis shows the burn-in.
	shortBurnIn = 0.03
)

// extremes are a job's least reassuring diagnostics. Rare statistics do not count.
type extremes struct {
	RHat, ESS summary.Number
	slowest   *summary.Statistic // nil if none has an ESS
}

func extremesOf(j *summary.Job) extremes {
	e := extremes{RHat: summary.Number(math.NaN()), ESS: summary.Number(math.NaN())}
	for i := range j.Statistics {
		s := &j.Statistics[i]
		if !s.Rare && s.RHat.Defined() && (!e.RHat.Defined() || s.RHat > e.RHat) {
			e.RHat = s.RHat
		}
		if !s.Rare && s.ESS.Defined() && (e.slowest == nil || s.ESS < e.ESS) {
			e.ESS, e.slowest = s.ESS, s
		}
	}
	return e
}

// moves reports whether a job's samples follow one another along a chain.
func moves(j *summary.Job) bool {
	return j.Samples > 0 && !j.Spec.Exact && j.Verdict != summary.SingleGraph
}

func (g *group) mixing() []figure {
	figures := g.mobility()
	for _, j := range g.Jobs {
		if moves(j) {
			figures = slices.Concat(figures, traces(j), memory(j))
		}
	}
	return figures
}

func stepAxis(j *summary.Job) plot.Axis {
	steps := float64(j.BurnIn) + float64(j.Thin)*float64(j.Samples)/float64(j.Chains)
	return plot.Axis{Label: "step", Whole: true, Log: j.BurnIn > 0 && float64(j.BurnIn) < shortBurnIn*steps}
}

func traces(j *summary.Job) []figure {
	chart := plot.Chart{Heading: phrase.Title(j) + caveatOf(j), Columns: 2, PanelHeight: 205}
	var shown []*summary.Statistic
	for _, s := range append([]*summary.Statistic{j.Statistic("hamming"), j.Statistic("mobility"), extremesOf(j).slowest}, ranked(j)...) {
		if s != nil && len(shown) < maxTraces && s.Mean.Defined() && s.Role != summary.Constant && !slices.Contains(shown, s) {
			shown, chart.Panels = append(shown, s), append(chart.Panels, trace(j, s))
		}
	}
	if shown == nil {
		return nil
	}
	return []figure{{figureName(j, "traces"), chart.SVG(), "Traces.", fmt.Sprintf(
		"%d of %s, from the input at step 0. Chains that have mixed level off within the burn-in and then overlap. The statistic with the least ESS is among those shown.",
		len(shown[0].Plot.Traces), phrase.Count(j.Chains, "chain"))}}
}

func trace(j *summary.Job, s *summary.Statistic) plot.Panel {
	origin, axis := valueAxis(s)
	panel := plot.Panel{
		Title: phrase.Name(s), Note: "R-hat " + phrase.Fixed(s.RHat, 3) + ", ESS " + phrase.ESS(s.ESS),
		X: stepAxis(j), Y: axis, Shade: float64(j.BurnIn),
	}
	for i, t := range s.Plot.Traces {
		series := plot.Series{Key: plot.Key{Label: fmt.Sprint("chain ", t.Chain), Colour: plot.Hues[i%len(plot.Hues)], Style: plot.Thin}}
		for _, p := range t.Points {
			series.Points = append(series.Points, plot.Point{X: float64(p.Step), Y: p.Value - origin})
		}
		panel.Series = append(panel.Series, series)
	}
	if j.BurnIn > 0 {
		panel.Series = append(panel.Series, plot.Series{Key: plot.Key{Label: "burn-in", Style: plot.Shaded}})
	}
	return panel
}

// memory shows how fast a chain forgets its past.
func memory(j *summary.Job) []figure {
	chart := plot.Chart{Heading: phrase.Title(j) + caveatOf(j), Columns: 2, PanelHeight: 220, Panels: []plot.Panel{overlap(j)}}
	caption := "A chain has forgotten its past when it shares no more arcs with it than with another chain."
	if len(j.Pilot) == 0 {
		caption = "The burn-in and the thinning were given, so no pilot compared lags. Overlap that is still falling at the end shows a chain that remembers its start."
	}
	if slowest := extremesOf(j).slowest; slowest != nil {
		chart.Panels = append(chart.Panels, autocorrelation(j, slowest))
		caption += " Autocorrelations are those of rank-normalised draws, and lie near zero for independent samples."
	}
	return []figure{{figureName(j, "memory"), chart.SVG(), "Memory of the chains.", caption}}
}

func overlap(j *summary.Job) plot.Panel {
	own := plot.Series{Key: plot.Key{Label: "with its own past", Colour: plot.Blue, Style: plot.Joined}}
	cross := plot.Series{Key: plot.Key{Label: "with another chain", Colour: plot.Ink, Style: plot.Dashed}}
	for _, round := range j.Pilot {
		own.Points = append(own.Points, plot.Point{X: float64(round.Lag), Y: float64(round.Own)})
		cross.Points = append(cross.Points, plot.Point{X: float64(round.Lag), Y: float64(round.Cross)})
	}
	thin := plot.Series{Key: plot.Key{Label: "successive samples", Colour: plot.Vermillion, Style: plot.Dots}, Points: []plot.Point{{X: float64(j.Thin), Y: float64(j.Overlap)}}}
	panel := plot.Panel{
		Title: "arc overlap", X: plot.Axis{Label: "lag, in steps", Log: true, Whole: true}, Y: plot.Axis{Label: "share of arcs", Include: []float64{0, 1}},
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
	return []plot.Series{{Key: plot.Key{Label: "with the input", Colour: plot.Blue, Style: plot.Line}, Points: points}}
}

func autocorrelation(j *summary.Job, slowest *summary.Statistic) plot.Panel {
	panel := plot.Panel{Title: "autocorrelation", X: plot.Axis{Label: "lag, in samples", Whole: true}, Y: plot.Axis{Label: "correlation", Include: []float64{0}}}
	add := func(s *summary.Statistic, key plot.Key) {
		points := []plot.Point{{X: 0, Y: 1}}
		for i, r := range s.Plot.Autocorrelation {
			points = append(points, plot.Point{X: float64(i + 1), Y: r})
		}
		panel.Series = append(panel.Series, plot.Series{Key: key, Points: points})
	}
	for i := range j.Statistics {
		if s := &j.Statistics[i]; s != slowest && !s.Rare && s.ESS.Defined() && len(panel.Series) < maxAutocorrelations {
			add(s, plot.Key{Label: "other statistics", Colour: plot.Grey, Style: plot.Thin})
		}
	}
	add(slowest, plot.Key{Label: "least ESS: " + phrase.Name(slowest), Colour: plot.Hues[2], Style: plot.Line})
	return panel
}

// mobility compares the processes as Roberts and Coolen do.
func (g *group) mobility() []figure {
	panel := plot.Panel{Title: "mobility", X: plot.Axis{Label: "step", Whole: true}, Y: plot.Axis{Label: "moves that apply"}}
	var ends []float64
	for i, j := range g.Jobs {
		s := j.Statistic("mobility")
		if s == nil || !moves(j) {
			continue
		}
		series := plot.Series{Key: g.key(i, plot.Line, ""), Points: rollingMean(s.Plot.Traces, j.BurnIn)}
		if j.Biased {
			series.Style = plot.Dashed
		}
		series.Label += ": mean " + phrase.ValuesOf(s).Mean
		panel.Series, ends = append(panel.Series, series), append(ends, series.Points[len(series.Points)-1].X)
		panel.X.Log = panel.X.Log || stepAxis(j).Log
		if s.Plot.Column.Base != "" {
			panel.Y.Label = "moves − observed"
		}
	}
	if len(panel.Series) < 2 {
		return nil
	}
	panel.X.Log = panel.X.Log || slices.Min(ends) < slices.Max(ends)/5
	chart := plot.Chart{Heading: g.heading(), Columns: 1, PanelHeight: 270, Panels: []plot.Panel{panel}}
	return []figure{{figureName(g.Jobs[0], "mobility"), chart.SVG(), "Mobility under each process.",
		"The number of moves that apply to a graph, averaged over the traced chains and, after the burn-in, over a rolling window. " +
			"Accept-all swapping favours graphs of high mobility, so any bias shows as a line above the uniform one."}}
}

// rollingMean averages chains step by step, and then the latest steps past the burn-in.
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
				window = total{window.sum + totals[earlier].sum, window.count + totals[earlier].count}
			}
		}
		line = append(line, plot.Point{X: float64(step), Y: window.sum / window.count})
	}
	return line
}
