package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nullswarm/nullswarm/internal/report/phrase"
	"github.com/nullswarm/nullswarm/internal/summary"
)

const maxCards = 4

// tests are a job's statistics, the findings first.
type tests struct {
	*summary.Job
	Cards, Rows []test
	Omitted     int
}

// A test is a statistic in words.
type test struct {
	*summary.Statistic
	Values                    phrase.Values
	BriefValue, BriefExpected string
	High                      bool
	ZText, PText, QText, Note string
}

// ranked puts findings before other tests, and those before what is not tested; each by strength.
func ranked(j *summary.Job) (list []*summary.Statistic) {
	class := func(s *summary.Statistic) int {
		if s.Finding() {
			return -1
		}
		return slices.Index([]summary.Role{summary.Hypothesis, summary.Biased, summary.Diagnostic, summary.Constant}, s.Role)
	}
	for i := range j.Statistics {
		list = append(list, &j.Statistics[i])
	}
	slices.SortStableFunc(list, func(a, b *summary.Statistic) int {
		return cmp.Or(cmp.Compare(class(a), class(b)), cmp.Compare(phrase.Strength(b), phrase.Strength(a)))
	})
	return list
}

func testsOf(j *summary.Job) tests {
	list := ranked(j)
	t := tests{Job: j, Omitted: max(len(list)-maxTests, 0)}
	for _, s := range list[:len(list)-t.Omitted] {
		row := test{Statistic: s, Values: phrase.ValuesOf(s), High: phrase.High(s), ZText: phrase.Z(s.Z), PText: phrase.P(s.P), QText: phrase.P(s.Q), Note: noteOf(j, s)}
		row.BriefValue, row.BriefExpected = phrase.Brief(s)
		if t.Rows = append(t.Rows, row); s.Finding() && len(t.Cards) < maxCards {
			t.Cards = append(t.Cards, row)
		}
	}
	return t
}

// noteOf says why a statistic is not tested, or has undefined numbers.
func noteOf(j *summary.Job, s *summary.Statistic) string {
	var notes []string
	switch {
	case j.Biased:
		notes = append(notes, "biased")
	case s.Role == summary.Diagnostic:
		notes = append(notes, "a diagnostic")
	case s.Conservative && s.Role == summary.Hypothesis:
		notes = append(notes, "conservative")
	}
	// An exact job's reason for having no R-hat is given once, under its table.
	if s.Undefined != "" && (!s.Z.Defined() || !j.Spec.Exact && !(s.RHat+s.ESS).Defined()) {
		notes = append(notes, s.Undefined)
	} else if s.Rare {
		notes = append(notes, "rarely varies")
	}
	return strings.Join(notes, "; ")
}
