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
	verdicts := verdictLines(s, byRemedy(classes), phrase.Good)
	for _, explained := range []phrase.Tone{phrase.Good, phrase.Doubtful, phrase.Bad} {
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

// byRemedy splits the bad classes by the last sentences of their jobs' reasons.
func byRemedy(classes []phrase.Class) (split []phrase.Class) {
	remedy := func(v phrase.Verdict) string { return v.Reason[strings.LastIndex(v.Reason, ". ")+1:] }
	for _, c := range classes {
		if c.Tone != phrase.Bad {
			split = append(split, c)
			continue
		}
		for _, j := range c.Jobs {
			v := phrase.VerdictOf(j)
			k := slices.IndexFunc(split, func(c phrase.Class) bool { return c.Label == v.Label && remedy(c.Verdict) == remedy(v) })
			if k < 0 {
				k, split = len(split), append(split, phrase.Class{Verdict: v})
			}
			split[k].Jobs = append(split[k].Jobs, j)
		}
	}
	return split
}

// verdictLines gives the reasons for the verdicts that are no better than explained.
func verdictLines(s *summary.Study, classes []phrase.Class, explained phrase.Tone) (lines []line) {
	var brief []string
	for _, c := range classes {
		label, subject := c.Label+".", ""
		switch n := len(c.Jobs); {
		case len(s.Jobs) == 1:
		case n == 1 && c.Tone != phrase.Good && !biasOnly(&c):
			label = c.Label + ": " + titleOf(s, c.Jobs[0]) + "."
		default:
			label, subject = fmt.Sprintf("%s: %d of %d jobs.", c.Label, n, len(s.Jobs)), "In "+titleOf(s, c.Jobs[0])+": "
		}
		tone := [...]style{phrase.Bad: red, phrase.Doubtful: yellow, phrase.Good: green}[c.Tone]
		switch {
		case c.Tone > explained:
			brief = append(brief, fmt.Sprintf("%s: %s.", c.Label, phrase.Count(len(c.Jobs), "job")))
		case len(s.Jobs) > 1 && (c.Tone == phrase.Good || biasOnly(&c)):
			lines = append(lines, wrap(tone, label, 2)...)
		default:
			lines = append(lines, wrap(tone, label+" "+subject+c.Reason, 4)...)
		}
	}
	return append(lines, wrap(normal, strings.Join(brief, " "), 2)...)
}

// biasOnly reports whether a class is in doubt for nothing but its kernel, of which a notice tells.
func biasOnly(c *phrase.Class) bool { return c.Label == phrase.ConvergedButBiased }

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
