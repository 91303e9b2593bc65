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

// A jobRow is a row of the table that compares the datasets.
type jobRow struct {
	*summary.Job
	State     phrase.Verdict
	Group     *summary.Job // the main job of its group, or nil if it is in no group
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
		hasJob := func(g group) bool { return slices.Contains(g.Jobs, j) }
		if k := slices.IndexFunc(groups, hasJob); k >= 0 {
			row.Group = groups[k].MainJob()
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

// heatMaps returns a heat map of the triad profiles, and another of the z-scores of the jobs that
// have no profile. It leaves out an empty heat map.
func heatMaps(s *summary.Study) (figures []figure) {
	profiles := plot.HeatMap{
		Heading: "Triad significance profiles",
		Label:   profileLabel,
		Limit:   1,
	}
	isHypothesis := func(s summary.Statistic) bool { return s.Role == summary.Hypothesis }
	var others []*summary.Job
	for i := range s.Jobs {
		j := &s.Jobs[i]
		if j.Biased || phrase.VerdictOf(j).Tone == phrase.Bad {
			continue
		}
		if triads := profileOf(j); triads != nil {
			row := plot.Row{Label: rowLabel(s, j), Values: profileRow(triads)}
			profiles.Columns = columnsOf(triads)
			profiles.Rows = append(profiles.Rows, row)
		} else if slices.ContainsFunc(j.Statistics, isHypothesis) {
			others = append(others, j)
		}
	}
	zScores := zScoreHeatMap(s, others)
	return slices.Concat(heatFigure("profiles", profiles), heatFigure("z-scores", zScores))
}

func rowLabel(s *summary.Study, j *summary.Job) string {
	if len(s.Jobs) == len(s.Manifest.Datasets) {
		return j.Dataset
	}
	return phrase.Title(j)
}

func zScoreHeatMap(study *summary.Study, jobs []*summary.Job) plot.HeatMap {
	var columns []*summary.Statistic
	for _, j := range jobs {
		for i := range j.Statistics {
			s := &j.Statistics[i]
			if !s.Counted() || len(columns) >= maxHeatColumns {
				continue
			}
			sameName := func(c *summary.Statistic) bool { return c.Name == s.Name }
			if !slices.ContainsFunc(columns, sameName) {
				columns = append(columns, s)
			}
		}
	}
	h := plot.HeatMap{
		Heading: "Z-scores of the jobs without a triad profile",
		Label:   "z; the ends include all beyond",
		Limit:   heatLimit,
		Columns: columnsOf(columns),
	}
	for _, j := range jobs {
		row := plot.Row{
			Label:  rowLabel(study, j),
			Values: slices.Repeat([]float64{math.NaN()}, len(columns)),
		}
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
	caption := "One row for each job, with similar rows side by side. " +
		"Jobs that are biased, failed or did not converge are left out."
	if len(h.Rows) > maxHeatRows {
		h.Rows = h.Rows[:maxHeatRows]
		caption += fmt.Sprintf(" Of the others, only the first %d are drawn.", maxHeatRows)
	}
	if len(h.Rows) > plot.LabelledRows {
		caption += " Point at a row for its name, or find it in the table."
	}
	clusterRows(h.Rows)
	return []figure{{name: name, SVG: h.SVG(), Title: h.Heading + ".", Caption: caption}}
}

// clusterRows reorders rows so that similar ones are adjacent. It splits them at the mean of the
// column that varies most, and then orders each part in the same way.
func clusterRows(rows []plot.Row) {
	if len(rows) < 3 {
		return
	}
	value := func(r plot.Row, k int) float64 {
		if math.IsNaN(r.Values[k]) {
			return 0
		}
		return r.Values[k]
	}
	var column int
	var mean, maxSpread float64
	for k := range rows[0].Values {
		var sum, squares float64
		for _, r := range rows {
			sum += value(r, k)
			squares += float64(value(r, k) * value(r, k))
		}
		if spread := squares - sum*sum/float64(len(rows)); spread > maxSpread {
			column = k
			mean = sum / float64(len(rows))
			maxSpread = spread
		}
	}
	slices.SortStableFunc(rows, func(a, b plot.Row) int {
		return cmp.Compare(value(b, column), value(a, column))
	})
	split := slices.IndexFunc(rows, func(r plot.Row) bool { return value(r, column) < mean })
	if split > 0 {
		clusterRows(rows[:split])
		clusterRows(rows[split:])
	}
}
