package terminal

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nullswarm/nullswarm/internal/report/phrase"
	"github.com/nullswarm/nullswarm/internal/summary"
)

const (
	screenLines  = 22 // of 24, which leaves one for an error and one for the prompt
	listedJobs   = 3  // with more, findings are counted across the jobs
	leastRows    = 3  // of findings, which verdicts and notices must leave room for
	titleColumns = 64
)

// Summary closes a run on one screen: the findings, how far to trust them, and where the report is.
func (t *Terminal) Summary(s *summary.Study, report string) error {
	return t.Result(render(closing(s, report), coloured(width(t.out))))
}

func closing(s *summary.Study, report string) []line {
	findings := func(room int) []line { return tallied(s, room) }
	if len(s.Jobs) <= listedJobs {
		findings = func(room int) []line { return listed(s, room) }
	}
	last := line{normal, "Report: " + oneLine(report)} // whole, so that it can be opened
	room := screenLines - 1 - (cells(last.text)+screenColumns)/(screenColumns+1)
	trust := trustLines(s, room-len(findings(0)))
	return slices.Concat(findings(room-len(trust)), []line{{}}, trust, []line{last})
}

// titleOf leaves out the dataset where there is only one. The marks of bias are never cut.
func titleOf(s *summary.Study, j *summary.Job) string {
	process := oneLine(phrase.Process(j))
	if len(s.Jobs) > 1 && len(s.Manifest.Datasets) == 1 {
		return process
	}
	return clip(j.Dataset, max(titleColumns-cells(process), 12)) + " / " + process
}

// row fills a line with a name, and the other cells at its right.
func row(s style, name, others string) line {
	room := screenColumns - 2 - cells(others)
	name = clip(name, room)
	return line{s, "  " + name + strings.Repeat(" ", max(room-cells(name), 0)) + others}
}

// listed shows as many of each job's findings as fit, and a few in any case.
func listed(s *summary.Study, room int) []line {
	for rows := screenLines; ; rows-- {
		if lines := strongest(s, rows); len(lines) <= room || rows*len(s.Jobs) <= leastRows {
			return lines
		}
	}
}

// strongest lists so many findings of each job, in one set of columns.
func strongest(s *summary.Study, rows int) (lines []line) {
	const layout = "  %*s  %*s %6s %7s"
	const observedTitle, expectedTitle = "observed", "by chance ± SD"
	observedWidth, expectedWidth := cells(observedTitle), cells(expectedTitle)
	shown := make([][]*summary.Statistic, len(s.Jobs))
	for i := range s.Jobs {
		findings := phrase.Findings(&s.Jobs[i])
		shown[i] = findings[:min(len(findings), rows)]
		for _, f := range shown[i] {
			observed, expected := phrase.Brief(f)
			observedWidth, expectedWidth = max(observedWidth, cells(observed)), max(expectedWidth, cells(expected))
		}
	}
	header := []line{row(faint, "", fmt.Sprintf(layout, observedWidth, observedTitle, expectedWidth, expectedTitle, "z", "q"))}
	for i, findings := range shown {
		lines = append(lines, headline(s, &s.Jobs[i], rows)...)
		for _, f := range findings {
			sign, z := "▼ ", "–"
			if phrase.High(f) {
				sign = "▲ "
			}
			if f.Z.Defined() {
				z = phrase.Z(f.Z)
			}
			observed, expected := phrase.Brief(f)
			lines = append(append(lines, header...), row(normal, sign+phrase.Name(f), fmt.Sprintf(layout, observedWidth, observed, expectedWidth, expected, z, phrase.P(f.Q))))
			header = nil
		}
	}
	return lines
}

func headline(s *summary.Study, j *summary.Job, rows int) []line {
	findings, outcome := len(phrase.Findings(j)), phrase.Outcome(j)
	if findings > rows {
		outcome += fmt.Sprintf(", top %d", rows)
	}
	if findings > 0 && phrase.VerdictOf(j).Tone == phrase.Bad {
		outcome += " (unreliable)"
	} else if j.Spec.Fitted {
		outcome += " (conservative)"
	}
	return wrap(bold, titleOf(s, j)+": "+outcome, 2)
}

// tallied counts the jobs in which each statistic is a finding.
func tallied(s *summary.Study, room int) []line {
	scope := phrase.Count(len(s.Manifest.Datasets), "dataset") + ", " + phrase.Count(len(s.Jobs), "job")
	tallies := phrase.Tallies(s)
	if len(tallies) == 0 {
		return []line{{bold, scope + ": no findings that can be relied on"}}
	}
	const layout = " %-24s %6v %6v %6v"
	lines := []line{
		{bold, fmt.Sprintf("%s: the commonest findings at q ≤ %v", scope, summary.Level)},
		row(faint, "", fmt.Sprintf(layout, "", "above", "below", "tested")),
	}
	for _, t := range tallies[:min(len(tallies), max(room-len(lines), leastRows))] {
		lines = append(lines, row(normal, phrase.Name(t.Statistic), fmt.Sprintf(layout, clip(t.Process, 24), t.High, t.Low, t.Tested)))
	}
	return lines
}
