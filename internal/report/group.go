package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nullswarm/nullswarm/internal/report/phrase"
	"github.com/nullswarm/nullswarm/internal/report/plot"
	"github.com/nullswarm/nullswarm/internal/summary"
)

// These bound the page, whatever the size of the study.
const (
	firstJobs   = 9  // that are shown in detail
	problemJobs = 12 // that are shown in detail besides
	maxTests    = 100
	openGroups  = 3 // with more, all start folded
)

// A group is jobs of one dataset, which share their figures.
type group struct {
	Jobs   []*summary.Job
	Framed bool // it is one of several
	Open   bool

	Tests                               []tests
	Profile, Histograms, Mixing, Curves []figure
	Wanted                              []wanted
}

func troubled(v phrase.Verdict) bool {
	return v.Tone != phrase.Good && v.Label != phrase.ConvergedButBiased
}

// detailed returns the first jobs and those with the worst problems, in the study's order.
func detailed(s *summary.Study) (jobs []*summary.Job) {
	var problems []*summary.Job
	for i := range s.Jobs {
		if j := &s.Jobs[i]; i < firstJobs {
			jobs = append(jobs, j)
		} else if j.Samples > 0 && j.Verdict != summary.SingleGraph && troubled(phrase.VerdictOf(j)) {
			problems = append(problems, j)
		}
	}
	slices.SortStableFunc(problems, func(a, b *summary.Job) int { return cmp.Compare(phrase.VerdictOf(a).Tone, phrase.VerdictOf(b).Tone) })
	jobs = append(jobs, problems[:min(len(problems), problemJobs)]...)
	slices.SortFunc(jobs, func(a, b *summary.Job) int { return cmp.Compare(a.Number, b.Number) })
	return jobs
}

// groupsOf also returns the number of jobs that it leaves out.
func groupsOf(s *summary.Study) (groups []group, omitted int) {
	jobs := detailed(s)
	for _, j := range jobs {
		if last := len(groups) - 1; last >= 0 && groups[last].Lead().Dataset == j.Dataset && len(groups[last].Jobs) < len(plot.Hues) {
			groups[last].Jobs = append(groups[last].Jobs, j)
		} else {
			groups = append(groups, group{Jobs: []*summary.Job{j}})
		}
	}
	for i := range groups {
		g := &groups[i]
		g.Framed, g.Open = len(groups) > 1, len(groups) <= openGroups
		for _, j := range g.Jobs {
			g.Tests = append(g.Tests, testsOf(j))
			g.Wanted = append(g.Wanted, wantedOf(j)...)
		}
		g.Profile, g.Histograms, g.Mixing, g.Curves = g.profile(), g.histograms(), g.mixing(), g.curves()
	}
	return groups, len(s.Jobs) - len(jobs)
}

// Lead returns the job that speaks for the group: the first that is unbiased and has samples, if any.
func (g *group) Lead() *summary.Job {
	return g.Jobs[max(slices.IndexFunc(g.Jobs, func(j *summary.Job) bool { return !j.Biased && j.Samples > 0 }), 0)]
}

// Worst returns the least reassuring of the group's verdicts.
func (g *group) Worst() phrase.Verdict {
	worst := phrase.VerdictOf(g.Lead())
	for _, j := range g.Jobs {
		if v := phrase.VerdictOf(j); v.Tone < worst.Tone && troubled(v) {
			worst = v
		}
	}
	return worst
}

// caveatOf returns what must go with any number of a job, or "".
func caveatOf(j *summary.Job) string {
	if v := phrase.VerdictOf(j); v.Tone == phrase.Bad || j.Samples < j.Requested {
		return " [" + v.Label + "]"
	}
	return ""
}

// heading lets a figure stand alone.
func (g *group) heading() string {
	if len(g.Jobs) == 1 {
		return phrase.Title(g.Jobs[0]) + caveatOf(g.Jobs[0])
	}
	return g.Jobs[0].Dataset
}

// key tells job i from the others. Alone, it is known by what is drawn.
func (g *group) key(i int, style plot.Style, alone string) plot.Key {
	if len(g.Jobs) == 1 {
		return plot.Key{Label: alone, Colour: plot.Hues[0], Style: style}
	}
	return plot.Key{Label: phrase.Process(g.Jobs[i]) + caveatOf(g.Jobs[i]), Colour: plot.Hues[i], Style: style}
}

func figureName(j *summary.Job, kind string) string { return fmt.Sprintf("job-%d-%s", j.Number, kind) }
