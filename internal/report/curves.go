package report

import (
	"github.com/nullswarm/nullswarm/internal/report/phrase"
	"github.com/nullswarm/nullswarm/internal/report/plot"
	"github.com/nullswarm/nullswarm/internal/summary"
)

// Past its first fullCurve degrees a curve is crowded, and ever more of its points are skipped.
const fullCurve = 150

// A wanted is an assortativity that a correlated target asks for.
type wanted struct {
	Job       *summary.Job
	Statistic *summary.Statistic
}

func wantedOf(j *summary.Job) (list []wanted) {
	for i := range j.Statistics {
		if s := &j.Statistics[i]; s.Wanted.Defined() && j.Samples > 0 {
			list = append(list, wanted{j, s})
		}
	}
	return list
}

func (g *group) curves() []figure {
	lead := g.Lead()
	if lead.Samples == 0 || len(lead.Curves.ByIn) == 0 {
		return nil
	}
	byIn := func(j *summary.Job) []summary.CurvePoint { return j.Curves.ByIn }
	byOut := func(j *summary.Job) []summary.CurvePoint { return j.Curves.ByOut }
	chart := plot.Chart{Heading: g.heading(), Columns: 2, PanelHeight: 290}
	switch {
	case lead.Input.Bipartite:
		chart.Panels = []plot.Panel{
			g.curve("the rows of a column", "degree of the column", "mean degree of its rows", byIn),
			g.curve("the columns of a row", "degree of the row", "mean degree of its columns", byOut),
		}
	case lead.Input.Directed:
		chart.Panels = []plot.Panel{
			g.curve("the sources of a node", "in-degree of the node", "mean out-degree of its sources", byIn),
			g.curve("the targets of a node", "out-degree of the node", "mean in-degree of its targets", byOut),
		}
	default:
		chart.Panels = []plot.Panel{g.curve("the neighbours of a node", "degree of the node", "mean degree of its neighbours", byIn)}
	}
	thinned := ""
	if max(len(lead.Curves.ByIn), len(lead.Curves.ByOut)) > fullCurve+1 {
		thinned = " Only some of the highest degrees are drawn; summary.json has them all."
	}
	return []figure{{figureName(g.Jobs[0], "neighbours"), chart.SVG(), "Mean neighbour degrees.",
		"A correlated target fitted to the network should follow the dots. The uniform target keeps the degrees alone, " +
			"so its distance from the dots shows the correlations that degrees do not explain." + thinned}}
}

func (g *group) curve(title, x, y string, of func(*summary.Job) []summary.CurvePoint) plot.Panel {
	panel := plot.Panel{Title: title, X: plot.Axis{Label: x, Log: true, Whole: true}, Y: plot.Axis{Label: y}}
	add := func(j *summary.Job, key plot.Key, value func(summary.CurvePoint) summary.Number) {
		series, points := plot.Series{Key: key}, of(j)
		for i := 0; i < len(points); i += 1 + i/fullCurve {
			series.Points = append(series.Points, plot.Point{X: float64(points[i].Degree), Y: float64(value(points[i]))})
		}
		panel.Series = append(panel.Series, series)
	}
	add(g.Lead(), plot.Key{Label: "input", Colour: plot.Ink, Style: plot.Dots}, func(p summary.CurvePoint) summary.Number { return p.Input })
	for i, j := range g.Jobs {
		key := g.key(i, plot.Line, phrase.Process(j))
		if j.Biased {
			key.Style = plot.Dashed
		}
		add(j, key, func(p summary.CurvePoint) summary.Number { return p.Ensemble })
	}
	return panel
}
