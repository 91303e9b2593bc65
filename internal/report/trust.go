package report

import (
	"slices"
	"strings"

	"github.com/nullswarm/nullswarm/internal/report/phrase"
	"github.com/nullswarm/nullswarm/internal/summary"
)

// maxVerdicts is the largest number of verdicts, or of similar notices, that are shown one by one.
const maxVerdicts = 4

// A trustSection holds the verdicts and the notices under "Can I trust this run?".
type trustSection struct {
	Verdicts     []phrase.Class
	Jobs, Inputs []noticeGroup
}

// A noticeGroup holds notices that differ only in their numbers.
type noticeGroup struct {
	phrase.Notice                 // the first notice; About is empty if it applies to every subject
	All           []phrase.Notice // set only if there are too many to show one by one
	Same          bool            // the notices in All have the same text
}

// A textPart is some prose and the command-line flag that follows it, if any. The page keeps the
// flag from breaking across lines.
type textPart struct{ Prose, Flag string }

func splitAtFlags(text string) (parts []textPart) {
	for {
		prose, rest, found := strings.Cut(text, " --")
		if !found {
			return append(parts, textPart{Prose: text})
		}
		text = strings.TrimLeft(rest, "abcdefghijklmnopqrstuvwxyz-")
		parts = append(parts, textPart{prose + " ", "--" + strings.TrimSuffix(rest, text)})
	}
}

func trustSectionOf(s *summary.Study) trustSection {
	t := trustSection{
		Verdicts: phrase.Classes(s),
		Jobs:     groupNotices(phrase.JobNotices(s), len(s.Jobs)),
	}
	if len(s.Jobs) <= maxVerdicts {
		t.Verdicts = nil
		for i := range s.Jobs {
			j := &s.Jobs[i]
			class := phrase.Class{Verdict: phrase.VerdictOf(j), Jobs: []*summary.Job{j}}
			t.Verdicts = append(t.Verdicts, class)
		}
	}
	var inputs []phrase.Notice
	for _, d := range s.Manifest.Datasets {
		for _, n := range d.Notices {
			inputs = append(inputs, phrase.Notice{Notice: n, About: d.Name})
		}
	}
	t.Inputs = groupNotices(inputs, len(s.Manifest.Datasets))
	return t
}

// groupNotices merges similar notices without losing any. subjects is the number of jobs or
// datasets that the notices could be about.
func groupNotices(notices []phrase.Notice, subjects int) (groups []noticeGroup) {
	for _, alike := range phrase.Alike(notices) {
		first := alike[0]
		differs := func(n phrase.Notice) bool { return n.String() != first.String() }
		same := !slices.ContainsFunc(alike, differs)
		switch {
		case same && len(alike) == subjects:
			first.About = ""
			groups = append(groups, noticeGroup{Notice: first})
		case len(alike) > maxVerdicts:
			groups = append(groups, noticeGroup{first, alike, same})
		default:
			for _, n := range alike {
				if subjects == 1 {
					n.About = ""
				}
				groups = append(groups, noticeGroup{Notice: n})
			}
		}
	}
	return groups
}
