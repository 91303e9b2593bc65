package report

import (
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/nullswarm/nullswarm/internal/report/phrase"
	"github.com/nullswarm/nullswarm/internal/summary"
)

// maxNamedGroups is the largest number of groups of statistics that one sentence names.
const maxNamedGroups = 4

func (m *methods) describeTests() {
	isTested := func(s summary.Statistic) bool { return s.Q.Defined() }
	families := m.distinct(func(j *summary.Job) string {
		if !slices.ContainsFunc(j.Statistics, isTested) {
			return ""
		}
		if j.Input.Request.Family == "study" {
			return "across the study"
		}
		return "among the tests against each ensemble"
	})
	if families == nil {
		return
	}
	m.addSentence("A two-sided p-value is twice the smaller tail, at most 1, where a tail is " +
		"(1 + b)/(1 + n) for b of n samples at least as extreme as the observed value.")
	m.addSentence("The false discovery rate was controlled at %v %s "+
		"by the method of Benjamini and Hochberg %s.",
		summary.FDRLevel, strings.Join(families, " or "), m.cite(benjaminiHochberg))
	if m.jobsWhere(func(j *summary.Job) bool { return j.Spec.Fitted }) != nil {
		m.addSentence("P-values under a target fitted to the tested network are conservative.")
	}
	m.describeRepeats()
	m.describeProfiles()
}

// describeRepeats says which statistics were not counted as tests, or not reported as findings.
func (m *methods) describeRepeats() {
	if groups, ok := m.groupsBy(func(s *summary.Statistic) string { return s.SameAs }); ok {
		m.addSentence("Statistics that were monotone functions of one another, "+
			"over the observed network and all samples, counted as one test%s.", groups)
	}
	isUnlisted := func(s summary.Statistic) bool { return s.Unlisted }
	hasUnlisted := func(j *summary.Job) bool {
		return slices.ContainsFunc(j.Statistics, isUnlisted)
	}
	if m.jobsWhere(hasUnlisted) != nil {
		m.addSentence("The unconnected triads 003, 012 and 102 were not counted as tests.")
	}
	if groups, ok := m.groupsBy(func(s *summary.Statistic) string { return s.FollowsFrom }); ok {
		m.addSentence("A finding that another mostly accounts for, through an identity between "+
			"their counts, was tested separately but reported under that one%s.", groups)
	}
}

// groupsBy reports whether leaderOf gives a name for some statistic. If there are few such groups,
// and every job has the same ones, it also returns their names in parentheses.
func (m *methods) groupsBy(leaderOf func(*summary.Statistic) string) (names string, found bool) {
	var texts []string
	for _, j := range m.jobsWhere(func(j *summary.Job) bool { return !j.Biased }) {
		members := map[string][]*summary.Statistic{}
		for i := range j.Statistics {
			if s := &j.Statistics[i]; leaderOf(s) != "" && !s.Unlisted {
				members[leaderOf(s)] = append(members[leaderOf(s)], s)
				found = true
			}
		}
		var groups []string
		for i := range j.Statistics {
			if s := &j.Statistics[i]; members[s.Name] != nil {
				others := phrase.Names(members[s.Name], phrase.MaxNames)
				groups = append(groups, phrase.Name(s)+", for "+others)
			}
		}
		if len(groups) > maxNamedGroups {
			return "", true
		}
		texts = append(texts, strings.Join(groups, "; "))
	}
	if len(slices.Compact(texts)) != 1 {
		return "", found
	}
	return " (" + texts[0] + ")", found
}

func (m *methods) describeProfiles() {
	jobs := m.jobsWhere(func(j *summary.Job) bool { return profileOf(j) != nil })
	if jobs == nil {
		return
	}
	m.addSentence("Triad significance profiles follow Milo et al. %s, except that 1 was added "+
		"to the variance of each count, so that rare triads do not dominate.", m.cite(milo))
	if damped := dampedTriads(jobs); damped != nil {
		where := ""
		if len(jobs) > 1 {
			where = " in at least one ensemble"
		}
		m.addSentence("This damped %s by more than a tenth%s.",
			english.WordSeries(damped, "and"), where)
	}
}
