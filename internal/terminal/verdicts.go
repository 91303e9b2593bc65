package terminal

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nullswarm/nullswarm/internal/report/phrase"
	"github.com/nullswarm/nullswarm/internal/summary"
)

// verdictsAndNotices returns the verdicts and the notices, shortened to fit in room lines if
// possible. Bad verdicts have priority, then notices, then the other verdicts.
func (s screen) verdictsAndNotices(room int) []line {
	classes := phrase.Classes(s.Study)
	var notices []line
	var starts []int // the index of each notice's first line
	kinds := slices.Concat(phrase.Alike(phrase.JobNotices(s.Study)), phrase.Alike(s.studyNotices()))
	for _, alike := range kinds {
		starts = append(starts, len(notices))
		notices = append(notices, s.noticeLines(alike)...)
	}
	verdicts := s.verdictLines(splitByRemedy(classes), phrase.Good)
	for _, explained := range []phrase.Tone{phrase.Good, phrase.Doubtful, phrase.Bad} {
		if len(verdicts)+len(notices) > room {
			verdicts = s.verdictLines(classes, explained)
		}
	}
	if len(notices) > 0 && len(verdicts)+len(notices) > room {
		whole := max(room-len(verdicts)-1, 0)
		for whole > 0 && !slices.Contains(starts, whole) {
			whole--
		}
		notices = append(notices[:whole], line{yellow, "! More notices are in the report."})
	}
	return append(verdicts, notices...)
}

// splitByRemedy splits the jobs that did not converge into one class for each remedy. Failed jobs
// stay in one class, because their reasons contain a program's own output and the run's error
// lists them all.
func splitByRemedy(classes []phrase.Class) (split []phrase.Class) {
	index := map[string]int{}
	for _, c := range classes {
		if c.Tone != phrase.Bad {
			split = append(split, c)
			continue
		}
		for _, j := range c.Jobs {
			v := phrase.VerdictOf(j)
			key := ""
			if j.Failure == "" {
				key = j.Remedy()
			}
			if _, ok := index[key]; !ok {
				index[key] = len(split)
				split = append(split, phrase.Class{Verdict: v})
			}
			split[index[key]].Jobs = append(split[index[key]].Jobs, j)
		}
	}
	return split
}

// verdictLines gives each class of jobs its own lines if its tone is no better than explained.
// The other classes are only counted, together at the end.
func (s screen) verdictLines(classes []phrase.Class, explained phrase.Tone) (lines []line) {
	reasonLines := 4
	if len(s.Jobs) == 1 {
		reasonLines = 6
	}
	var brief []string
	for _, c := range classes {
		label, subject := c.Label+".", ""
		switch n := len(c.Jobs); {
		case len(s.Jobs) == 1:
		case n == 1 && c.Tone != phrase.Good && !isOnlyBiased(&c):
			label = c.Label + ": " + s.titleOf(c.Jobs[0]) + "."
		default:
			label = fmt.Sprintf("%s: %d of %d jobs.", c.Label, n, len(s.Jobs))
			subject = "In " + s.titleOf(c.Jobs[0]) + ": "
		}
		tone := [...]style{phrase.Bad: red, phrase.Doubtful: yellow, phrase.Good: green}[c.Tone]
		switch {
		case c.Tone > explained:
			brief = append(brief, fmt.Sprintf("%s: %s.", c.Label, phrase.Count(len(c.Jobs), "job")))
		case len(s.Jobs) > 1 && (c.Tone == phrase.Good || isOnlyBiased(&c)):
			lines = append(lines, s.wrap(tone, label, 2)...)
		default:
			lines = append(lines, s.wrap(tone, label+" "+subject+c.Reason, reasonLines)...)
		}
	}
	return append(lines, s.wrap(normal, strings.Join(brief, " "), 2)...)
}

// isOnlyBiased reports whether a class's only problem is its biased kernel. A notice explains that.
func isOnlyBiased(c *phrase.Class) bool { return c.Label == phrase.ConvergedButBiased }

func (s screen) studyNotices() (notices []phrase.Notice) {
	var skipped datasetCount
	for _, n := range s.Notices {
		if summary.DatasetSkipped.Is(n) {
			skipped++ // Its reason was printed when the run began.
		} else {
			notices = append(notices, phrase.Notice{Notice: n})
		}
	}
	if skipped > 0 {
		notices = append(notices, phrase.Notice{Notice: skippedDatasetsTotal.With(skipped)})
	}
	return notices
}

func (s screen) noticeLines(alike []phrase.Notice) []line {
	first, subject := alike[0], ""
	switch {
	case first.About == "" || len(s.Jobs) == 1:
	case len(alike) > 1:
		subject = fmt.Sprintf("%d jobs, such as %s: ", len(alike), s.titleOf(first.Job))
	default:
		subject = s.titleOf(first.Job) + ": "
	}
	return s.wrap(normal, "! "+subject+first.String(), 3)
}
