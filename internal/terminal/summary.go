package terminal

import (
	"fmt"
	"slices"

	"github.com/nullswarm/nullswarm/internal/report/phrase"
	"github.com/nullswarm/nullswarm/internal/summary"
)

const (
	screenLines    = 22 // of 24, which leaves one for an error and one for the prompt
	listedJobs     = 3  // with more, findings are counted across the jobs
	leastRows      = 3  // of findings, which verdicts and notices must leave room for
	titleColumns   = 64
	processColumns = 24
	leastName      = 16 // columns, which a finding keeps at the cost of its values
)

// Summary closes a run on one screen: the findings, how far to trust them, and where the report is.
func (t *Terminal) Summary(s *summary.Study, report string) error {
	return t.Result(closing(s, report, width(t.out)))
}

// A screen lays out a study.
type screen struct {
	*summary.Study
	margin
}

// closing takes a terminal's width, or 0.
func closing(study *summary.Study, report string, columns int) string {
	s := screen{study, marginOf(columns)}
	findings := s.tallied
	if len(s.Jobs) <= listedJobs {
		findings = s.listed
	}
	last := line{normal, "Report: " + oneLine(report)} // whole, so that it can be opened
	room := screenLines - 1 - (cells(last.text)+int(s.margin))/int(s.margin+1)
	trust := s.trustLines(room - len(findings(0)))
	return render(slices.Concat(findings(room-len(trust)), []line{{}}, trust, []line{last}), coloured(columns))
}

// titleOf leaves out the dataset where there is only one. The marks of bias are never cut.
func (s screen) titleOf(j *summary.Job) string {
	process := oneLine(phrase.Process(j))
	if len(s.Jobs) > 1 && len(s.Manifest.Datasets) == 1 {
		return process
	}
	return clip(j.Dataset, max(titleColumns-cells(process), 12)) + " / " + process
}

// listed shows as many of each job's findings as fit, and a few in any case.
func (s screen) listed(room int) []line {
	for rows := screenLines; ; rows-- {
		if lines := s.strongest(rows); len(lines) <= room || rows*len(s.Jobs) <= leastRows {
			return lines
		}
	}
}

// strongest lists so many findings of each job, in one set of columns.
func (s screen) strongest(rows int) (lines []line) {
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
	numbers := func(observed, expected, z, q string) string {
		return fmt.Sprintf("  %*s  %*s %6s %7s", observedWidth, observed, expectedWidth, expected, z, q)
	}
	if s.nameRoom(numbers("", "", "", "")) < leastName {
		numbers = func(_, _, z, q string) string { return fmt.Sprintf(" %6s %7s", z, q) }
	}
	header := []line{s.row(faint, "", numbers(observedTitle, expectedTitle, "z", "q"))}
	for i, findings := range shown {
		lines = append(lines, s.headline(&s.Jobs[i], rows)...)
		for _, f := range findings {
			sign, z := "▼ ", "–"
			if phrase.High(f) {
				sign = "▲ "
			}
			if f.Z.Defined() {
				z = phrase.Z(f.Z)
			}
			observed, expected := phrase.Brief(f)
			lines = append(append(lines, header...), s.row(normal, sign+phrase.Name(f), numbers(observed, expected, z, phrase.P(f.Q))))
			header = nil
		}
	}
	return lines
}

func (s screen) headline(j *summary.Job, rows int) []line {
	findings, outcome := len(phrase.Findings(j)), phrase.Outcome(j)
	if findings > rows {
		outcome += fmt.Sprintf(", top %d", rows)
	}
	if findings > 0 && phrase.VerdictOf(j).Tone == phrase.Bad {
		outcome += " (unreliable)"
	} else if j.Spec.Fitted {
		outcome += " (conservative)"
	}
	return s.wrap(bold, s.titleOf(j)+": "+outcome, 2)
}

// tallied counts the jobs in which each statistic is a finding.
func (s screen) tallied(room int) []line {
	scope := phrase.Count(len(s.Manifest.Datasets), "dataset") + ", " + phrase.Count(len(s.Jobs), "job")
	tallies := phrase.Tallies(s.Study)
	if len(tallies) == 0 {
		return s.wrap(bold, scope+": no findings that can be relied on", 2)
	}
	const layout = " %-*s %6v %6v %6v"
	processWidth := min(s.nameRoom(fmt.Sprintf(layout, 0, "", "", "", ""))/2, processColumns)
	lines := append(s.wrap(bold, fmt.Sprintf("%s: the commonest findings at q ≤ %v", scope, summary.Level), 2),
		s.row(faint, "", fmt.Sprintf(layout, processWidth, "", "above", "below", "tested")))
	for _, t := range tallies[:min(len(tallies), max(room-len(lines), leastRows))] {
		lines = append(lines, s.row(normal, phrase.Name(t.Statistic), fmt.Sprintf(layout, processWidth, clip(t.Process, processWidth), t.High, t.Low, t.Tested)))
	}
	return lines
}
