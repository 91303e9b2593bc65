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

func row(name, observed, expected, z, q string) string {
	numbers := fmt.Sprintf(" %11s %20s %7s %7s", observed, expected, z, q)
	if cells(numbers) > screenColumns/3*2 {
		numbers = " " + clip(numbers, screenColumns/3*2)
	}
	room := screenColumns - 2 - cells(numbers)
	name = clip(name, room)
	return "  " + name + strings.Repeat(" ", room-cells(name)) + numbers
}

// listed shows as many of each job's findings as fit, and a few in any case.
func listed(s *summary.Study, room int) (lines []line) {
	for rows := screenLines; ; rows-- {
		lines = nil
		for i := range s.Jobs {
			lines = append(lines, jobFindings(s, &s.Jobs[i], rows, !slices.ContainsFunc(lines, func(l line) bool { return l.style == faint }))...)
		}
		if len(lines) <= room || rows*len(s.Jobs) <= leastRows || rows == 1 {
			return lines
		}
	}
}

func jobFindings(s *summary.Study, j *summary.Job, rows int, header bool) []line {
	findings, outcome := phrase.Findings(j), phrase.Outcome(j)
	if len(findings) > rows {
		outcome += fmt.Sprintf(", top %d", rows)
	}
	if v := phrase.VerdictOf(j); v.Tone == phrase.Bad && len(findings) > 0 {
		outcome += " (unreliable)"
	} else if j.Spec.Fitted {
		outcome += " (conservative)"
	}
	lines := wrap(bold, titleOf(s, j)+": "+outcome, 2)
	if header && len(findings) > 0 {
		lines = append(lines, line{faint, row("", "observed", "by chance ± SD", "z", "q")})
	}
	for _, f := range findings[:min(len(findings), rows)] {
		sign := "▼ "
		if phrase.High(f) {
			sign = "▲ "
		}
		observed, expected := phrase.Brief(f)
		lines = append(lines, line{normal, row(sign+phrase.Name(f), observed, expected, phrase.Z(f.Z), phrase.P(f.Q))})
	}
	return lines
}

// tallied counts the jobs in which each statistic is a finding.
func tallied(s *summary.Study, room int) []line {
	scope := phrase.Count(len(s.Manifest.Datasets), "dataset") + ", " + phrase.Count(len(s.Jobs), "job")
	tallies := phrase.Tallies(s)
	if len(tallies) == 0 {
		return []line{{bold, scope + ": no findings that can be relied on"}}
	}
	const layout = " %-24s %6v %6v %6v"
	nameColumns := screenColumns - 2 - len(fmt.Sprintf(layout, "", 0, 0, 0))
	lines := []line{
		{bold, fmt.Sprintf("%s: the commonest findings at q ≤ %v", scope, summary.Level)},
		{faint, strings.Repeat(" ", 2+nameColumns) + fmt.Sprintf(layout, "", "above", "below", "tested")},
	}
	for _, t := range tallies[:min(len(tallies), max(room-len(lines), leastRows))] {
		name := clip(phrase.Name(t.Statistic), nameColumns)
		lines = append(lines, line{normal, "  " + name + strings.Repeat(" ", nameColumns-cells(name)) + fmt.Sprintf(layout, clip(t.Process, 24), t.High, t.Low, t.Tested)})
	}
	return lines
}

// trustLines gives bad verdicts the first claim on the room, then notices, then the other verdicts.
func trustLines(s *summary.Study, room int) []line {
	classes := phrase.Classes(s)
	var notices []line
	for _, alike := range phrase.Alike(phrase.JobNotices(s)) {
		notices = append(notices, noticeLines(s, alike)...)
	}
	for _, alike := range phrase.Alike(studyNotices(s)) {
		notices = append(notices, noticeLines(s, alike)...)
	}
	verdicts := verdictLines(s, classes, phrase.Good)
	for _, explained := range []phrase.Tone{phrase.Doubtful, phrase.Bad} {
		if len(verdicts)+len(notices) > room {
			verdicts = verdictLines(s, classes, explained)
		}
	}
	if len(notices) > 0 && len(verdicts)+len(notices) > room {
		whole := max(room-len(verdicts)-1, 0)
		for whole > 0 && !strings.HasPrefix(notices[whole].text, "!") {
			whole--
		}
		notices = append(notices[:whole], line{yellow, "! More notices are in the report."})
	}
	return append(verdicts, notices...)
}

// verdictLines gives the reasons for the verdicts that are no better than explained.
func verdictLines(s *summary.Study, classes []phrase.Class, explained phrase.Tone) (lines []line) {
	var brief []string
	for _, c := range classes {
		label, subject := c.Label+".", ""
		switch n := len(c.Jobs); {
		case len(s.Jobs) == 1:
		case n == 1:
			label = c.Label + ": " + titleOf(s, c.Jobs[0]) + "."
		default:
			label, subject = fmt.Sprintf("%s: %d of %d jobs.", c.Label, n, len(s.Jobs)), "In "+titleOf(s, c.Jobs[0])+": "
		}
		tone := [...]style{phrase.Bad: red, phrase.Doubtful: yellow, phrase.Good: green}[c.Tone]
		switch {
		case c.Tone > explained:
			brief = append(brief, fmt.Sprintf("%s: %s.", c.Label, phrase.Count(len(c.Jobs), "job")))
		case len(s.Jobs) > 1 && (c.Tone == phrase.Good || c.Jobs[0].Biased && c.Tone != phrase.Bad):
			lines = append(lines, wrap(tone, label, 2)...)
		default:
			lines = append(lines, wrap(tone, label+" "+subject+c.Reason, 4)...)
		}
	}
	return append(lines, wrap(normal, strings.Join(brief, " "), 2)...)
}

func studyNotices(s *summary.Study) (notices []phrase.Notice) {
	skipped := len(s.Manifest.Skipped) // these come first, and were told when the run began
	for _, text := range s.Notices[min(skipped, len(s.Notices)):] {
		notices = append(notices, phrase.Notice{Text: text})
	}
	if skipped > 0 {
		notices = append(notices, phrase.Notice{Text: "Skipped " + phrase.Count(skipped, "dataset") + "; the report says why."})
	}
	return notices
}

func noticeLines(s *summary.Study, alike []phrase.Notice) []line {
	first, subject := alike[0], ""
	switch {
	case first.About == "" || len(s.Jobs) == 1:
	case len(alike) > 1:
		subject = fmt.Sprintf("%d jobs, such as %s: ", len(alike), titleOf(s, first.Job))
	default:
		subject = titleOf(s, first.Job) + ": "
	}
	return wrap(normal, "! "+subject+first.Text, 3)
}
