package report

import (
	"cmp"
	"fmt"
	"html/template"
	"math"
	"slices"

	"github.com/nullswarm/nullswarm/internal/report/phrase"
	"github.com/nullswarm/nullswarm/internal/report/plot"
	"github.com/nullswarm/nullswarm/internal/summary"
)

const (
	maxHeatRows    = 1000
	maxHeatColumns = 12
	heatLimit      = 5 // the z that gets the full colour
)

// A jobRow is a line of the table across datasets.
type jobRow struct {
	*summary.Job
	State     phrase.Verdict
	Group     *summary.Job // that leads its group, if it is in one
	Findings  int
	Strongest string
	ZText     string
	Strip     template.HTML
}

func jobRows(s *summary.Study, groups []group) (rows []jobRow) {
	for i := range s.Jobs {
		j := &s.Jobs[i]
		findings := phrase.Findings(j)
		row := jobRow{Job: j, State: phrase.VerdictOf(j), Findings: len(findings)}
		if len(findings) > 0 {
			row.Strongest, row.ZText = phrase.Name(findings[0]), phrase.Z(findings[0].Z)
		}
		if triads := profileOf(j); triads != nil && i < maxHeatRows {
			row.Strip = plot.Strip(profileRow(triads), "triad profile")
		}
		if k := slices.IndexFunc(groups, func(g group) bool { return slices.Contains(g.Jobs, j) }); k >= 0 {
			row.Group = groups[k].Lead()
		}
		rows = append(rows, row)
	}
	return rows
}

func profileRow(triads []*summary.Statistic) (values []float64) {
	for _, s := range triads {
		values = append(values, profileValue(s))
	}
	return values
}

// heatMaps draws the jobs that have a triad profile, and apart from them the others' z-scores.
func heatMaps(s *summary.Study) (figures []figure) {
	profiles := plot.HeatMap{Heading: "Triad significance profiles", Label: "z, scaled to length 1", Limit: 1}
	var others []*summary.Job
	for i := range s.Jobs {
		j := &s.Jobs[i]
		if j.Biased || phrase.VerdictOf(j).Tone == phrase.Bad {
			continue
		}
		if triads := profileOf(j); triads != nil {
			profiles.Columns, profiles.Rows = columnsOf(triads), append(profiles.Rows, plot.Row{Label: rowLabel(s, j), Values: profileRow(triads)})
		} else if slices.ContainsFunc(j.Statistics, func(s summary.Statistic) bool { return s.Role == summary.Hypothesis }) {
			others = append(others, j)
		}
	}
	return slices.Concat(heatFigure("profiles", profiles), heatFigure("z-scores", scores(s, others)))
}

func rowLabel(s *summary.Study, j *summary.Job) string {
	if len(s.Jobs) == len(s.Manifest.Datasets) {
		return j.Dataset
	}
	return phrase.Title(j)
}

func scores(study *summary.Study, jobs []*summary.Job) plot.HeatMap {
	var columns []*summary.Statistic
	for _, j := range jobs {
		for i := range j.Statistics {
			s := &j.Statistics[i]
			if s.Role == summary.Hypothesis && len(columns) < maxHeatColumns && !slices.ContainsFunc(columns, func(c *summary.Statistic) bool { return c.Name == s.Name }) {
				columns = append(columns, s)
			}
		}
	}
	h := plot.HeatMap{Heading: "Z-scores of the jobs without a triad profile", Label: "z; the ends include all beyond", Limit: heatLimit, Columns: columnsOf(columns)}
	for _, j := range jobs {
		row := plot.Row{Label: rowLabel(study, j), Values: slices.Repeat([]float64{math.NaN()}, len(columns))}
		for k, column := range columns {
			if s := j.Statistic(column.Name); s != nil {
				row.Values[k] = float64(s.Z)
			}
		}
		h.Rows = append(h.Rows, row)
	}
	return h
}

func heatFigure(name string, h plot.HeatMap) []figure {
	if len(h.Rows) == 0 {
		return nil
	}
	caption := "One row for each job, with like rows side by side. Jobs that are biased, failed or did not converge are left out."
	if len(h.Rows) > maxHeatRows {
		h.Rows, caption = h.Rows[:maxHeatRows], caption+fmt.Sprintf(" So are all but the first %d.", maxHeatRows)
	}
	if len(h.Rows) > plot.LabelledRows {
		caption += " Point at a row for its name, or find it in the table."
	}
	gather(h.Rows)
	return []figure{{name, h.SVG(), h.Heading + ".", caption}}
}

// gather splits rows at the mean of the column that varies most, and then each part likewise.
func gather(rows []plot.Row) {
	if len(rows) < 3 {
		return
	}
	value := func(r plot.Row, k int) float64 {
		if math.IsNaN(r.Values[k]) {
			return 0
		}
		return r.Values[k]
	}
	var widest int
	var cut, most float64
	for k := range rows[0].Values {
		var sum, squares float64
		for _, r := range rows {
			sum, squares = sum+value(r, k), squares+float64(value(r, k)*value(r, k))
		}
		if spread := squares - sum*sum/float64(len(rows)); spread > most {
			widest, cut, most = k, sum/float64(len(rows)), spread
		}
	}
	slices.SortStableFunc(rows, func(a, b plot.Row) int { return cmp.Compare(value(b, widest), value(a, widest)) })
	if split := slices.IndexFunc(rows, func(r plot.Row) bool { return value(r, widest) < cut }); split > 0 {
		gather(rows[:split])
		gather(rows[split:])
	}
}
