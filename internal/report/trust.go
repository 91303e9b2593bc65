package report

import (
	"slices"
	"strings"

	"github.com/nullswarm/nullswarm/internal/report/phrase"
	"github.com/nullswarm/nullswarm/internal/summary"
)

// maxVerdicts is the most jobs whose verdicts are shown one by one.
const maxVerdicts = 4

// trust answers whether the run can be relied on.
type trust struct {
	Verdicts     []phrase.Class
	Jobs, Inputs []noticeKind
}

// A noticeKind is notices that differ only in their numbers.
type noticeKind struct {
	phrase.Notice                 // the first. About is empty if it is true of everything.
	All           []phrase.Notice // if there are too many to show
	Same          bool            // All have one text
}

// A piece is some prose, and the flag that follows it, which must not break across lines.
type piece struct{ Prose, Flag string }

func piecesOf(text string) (pieces []piece) {
	for {
		prose, rest, found := strings.Cut(text, " --")
		if !found {
			return append(pieces, piece{Prose: text})
		}
		text = strings.TrimLeft(rest, "abcdefghijklmnopqrstuvwxyz-")
		pieces = append(pieces, piece{prose + " ", "--" + strings.TrimSuffix(rest, text)})
	}
}

func trustOf(s *summary.Study) trust {
	t := trust{Verdicts: phrase.Classes(s), Jobs: kindsOf(phrase.JobNotices(s), len(s.Jobs))}
	if len(s.Jobs) <= maxVerdicts {
		t.Verdicts = nil
		for i := range s.Jobs {
			t.Verdicts = append(t.Verdicts, phrase.Class{Verdict: phrase.VerdictOf(&s.Jobs[i]), Jobs: []*summary.Job{&s.Jobs[i]}})
		}
	}
	var inputs []phrase.Notice
	for _, d := range s.Manifest.Datasets {
		for _, text := range d.Notices {
			inputs = append(inputs, phrase.Notice{About: d.Name, Text: text})
		}
	}
	t.Inputs = kindsOf(inputs, len(s.Manifest.Datasets))
	return t
}

// kindsOf folds the notices about so many subjects, and loses none.
func kindsOf(notices []phrase.Notice, subjects int) (kinds []noticeKind) {
	for _, alike := range phrase.Alike(notices) {
		first := alike[0]
		same := !slices.ContainsFunc(alike, func(n phrase.Notice) bool { return n.Text != first.Text })
		switch {
		case same && len(alike) == subjects:
			kinds = append(kinds, noticeKind{Notice: phrase.Notice{Text: first.Text}})
		case len(alike) > maxVerdicts:
			kinds = append(kinds, noticeKind{first, alike, same})
		default:
			for _, n := range alike {
				if subjects == 1 {
					n.About = ""
				}
				kinds = append(kinds, noticeKind{Notice: n})
			}
		}
	}
	return kinds
}
