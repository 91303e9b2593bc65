package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/infer"
	"github.com/nullswarm/nullswarm/internal/report/phrase"
	"github.com/nullswarm/nullswarm/internal/summary"
)

const (
	robertsCoolen = "E. S. Roberts and A. C. C. Coolen, Unbiased degree-preserving randomization of directed binary networks, Phys. Rev. E 85, 046103 (2012)."
	vehtari       = "A. Vehtari, A. Gelman, D. Simpson, B. Carpenter and P.-C. Bürkner, Rank-normalization, folding, and localization: " +
		"an improved R-hat for assessing convergence of MCMC, Bayesian Analysis 16, 667–718 (2021)."
	benjaminiHochberg = "Y. Benjamini and Y. Hochberg, Controlling the false discovery rate: a practical and powerful approach to multiple testing, " +
		"J. R. Stat. Soc. B 57, 289–300 (1995)."
	besagClifford = "J. Besag and P. Clifford, Generalized Monte Carlo significance tests, Biometrika 76, 633–642 (1989)."
	milo          = "R. Milo et al., Superfamilies of evolved and designed networks, Science 303, 1538–1542 (2004)."
)

// methods is a paragraph for a paper. It claims only what the study did.
type methods struct {
	Sentences, References []string
	study                 *summary.Study
}

func methodsOf(s *summary.Study) methods {
	m := methods{study: s}
	m.sampling()
	m.lengths()
	m.testing()
	return m
}

func (m *methods) say(format string, args ...any) {
	m.Sentences = append(m.Sentences, fmt.Sprintf(format, args...))
}

// cite returns the mark of a reference.
func (m *methods) cite(reference string) string {
	if !slices.Contains(m.References, reference) {
		m.References = append(m.References, reference)
	}
	return fmt.Sprintf("[%d]", slices.Index(m.References, reference)+1)
}

// jobs returns those for which something is true.
func (m *methods) jobs(holds func(*summary.Job) bool) (jobs []*summary.Job) {
	for i := range m.study.Jobs {
		if j := &m.study.Jobs[i]; holds(j) {
			jobs = append(jobs, j)
		}
	}
	return jobs
}

// distinct lists what the jobs have, once each and without blanks.
func (m *methods) distinct(of func(*summary.Job) string) (texts []string) {
	for i := range m.study.Jobs {
		if text := of(&m.study.Jobs[i]); text != "" && !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
	}
	return texts
}

// span writes the range of a number over some jobs.
func span(jobs []*summary.Job, decimals int, of func(*summary.Job) summary.Number) string {
	var values []summary.Number
	for _, j := range jobs {
		if v := of(j); v.Defined() {
			values = append(values, v)
		}
	}
	if values == nil {
		return phrase.Undefined
	}
	low, high := phrase.Fixed(slices.Min(values), decimals), phrase.Fixed(slices.Max(values), decimals)
	if low == high {
		return low
	}
	return low + " to " + high
}

// spanOf writes the range of a count over some jobs, with its noun.
func spanOf(jobs []*summary.Job, noun string, of func(*summary.Job) int64) string {
	text := span(jobs, 0, func(j *summary.Job) summary.Number { return summary.Number(of(j)) })
	if text != "1" {
		noun += "s"
	}
	return text + " " + noun
}

func (m *methods) sampling() {
	subject := "The network was"
	if datasets := len(m.study.Manifest.Datasets); datasets > 1 {
		subject = "Each of " + phrase.Count(datasets, "network") + " was"
	}
	samples := spanOf(m.jobs(func(*summary.Job) bool { return true }), "random graph", func(j *summary.Job) int64 { return j.Samples })
	each := ""
	if len(m.study.Jobs) > len(m.study.Manifest.Datasets) {
		each = " per process"
	}
	m.say("%s compared with %s%s, drawn by nullswarm %s with %s.", subject, samples, each, m.study.Release, strings.Join(m.distinct(keptBy), ", or with "))
	m.say("Graphs were sampled by Markov chains of edge swaps, with %s.", strings.Join(m.distinct(m.kernel), ", or with "))
	m.say("The target distribution was %s.", strings.Join(m.distinct(m.target), ", or "))
	if jobs := m.study.Jobs; len(jobs) > 0 && m.jobs(func(j *summary.Job) bool { return j.Seed != jobs[0].Seed }) == nil {
		m.say("The seed was %d.", jobs[0].Seed)
	}
	m.Sentences = append(m.Sentences, m.distinct(loopsOf)...)
}

func keptBy(j *summary.Job) string {
	switch {
	case j.Input.Bipartite:
		return "row and column sums held fixed"
	case !j.Input.Directed:
		return "every node's degree held fixed"
	case j.Model == chain.KeepMutual.String():
		return "every node's in-degree, out-degree and number of mutual partners held fixed"
	}
	return "every node's in- and out-degree held fixed"
}

func loopsOf(j *summary.Job) string {
	switch loops := j.Input.Request.Loops; {
	case loops == "free":
		return "Swaps could make and remove self-loops."
	case j.Input.SelfLoops == 0:
		return ""
	case loops == "drop":
		return "Self-loops were removed."
	}
	return "Self-loops were kept in place, outside the randomisation and the statistics."
}

func (m *methods) kernel(j *summary.Job) string {
	switch j.Kernel {
	case chain.Canonical.String():
		return "the mobility-corrected acceptance probabilities of Roberts and Coolen " + m.cite(robertsCoolen)
	case chain.Hold.String():
		return "a Metropolis rule under which a failed swap counts as a step, which avoids the bias that Roberts and Coolen describe " + m.cite(robertsCoolen)
	}
	return "accept-all swapping, which is biased " + m.cite(robertsCoolen) + " and served for comparison only"
}

func (m *methods) target(j *summary.Job) string {
	switch {
	case j.Target == "uniform":
		return "uniform over all such graphs"
	case j.Target != "correlated":
		return "weighted by a set strength of degree assortativity"
	}
	source := "taken from another source"
	if j.Spec.Fitted {
		source = "of the network itself"
	}
	return fmt.Sprintf("tailored to degree correlations %s %s (smoothing σ = %v)", source, m.cite(robertsCoolen), j.Input.Request.Smoothing)
}

func (m *methods) lengths() {
	thin := func(j *summary.Job) int64 { return j.Thin }
	if jobs := m.jobs(moves); jobs != nil {
		// A chain with no sample to give never runs.
		chains := spanOf(jobs, "chain", func(j *summary.Job) int64 { return min(int64(j.Chains), j.Requested) })
		if chains != "1 chain" {
			chains = "each of " + chains
		}
		interval := spanOf(jobs, "step", thin)
		if interval == "1 step" {
			interval = "step"
		}
		m.say("Starting from the observed network, %s discarded %s and then gave a sample every %s.",
			chains, spanOf(jobs, "step", func(j *summary.Job) int64 { return j.BurnIn }), interval)
	}
	if jobs := m.jobs(func(j *summary.Job) bool { return extremesOf(j).slowest != nil }); jobs != nil {
		m.say("Convergence was assessed by the rank-normalised split R-hat and the bulk effective sample size %s; leaving aside statistics that rarely vary, "+
			"the largest R-hat was %s and the least effective sample size %s.", m.cite(vehtari),
			span(jobs, 3, func(j *summary.Job) summary.Number { return extremesOf(j).RHat }),
			span(jobs, 0, func(j *summary.Job) summary.Number { return summary.Number(math.Floor(float64(extremesOf(j).ESS))) }))
	}
	if jobs := m.jobs(func(j *summary.Job) bool { return j.Verdict == summary.Exact }); jobs != nil {
		m.say("Exact tests used the parallel method of Besag and Clifford %s: a chain ran %s from the observed network to a hub, and as many from the hub to each sample.",
			m.cite(besagClifford), spanOf(jobs, "step", thin))
	}
	m.admit("did not converge", func(j *summary.Job) bool { return j.Verdict == infer.NotConverged })
	m.admit("had too few samples to show convergence", func(j *summary.Job) bool { return j.Verdict == infer.TooShort })
	m.admit("had degrees that allow only one graph", func(j *summary.Job) bool { return j.Verdict == summary.SingleGraph })
	m.admit("did not finish", func(j *summary.Job) bool { return j.Samples < j.Requested })
}

func (m *methods) admit(fault string, has func(*summary.Job) bool) {
	switch n, all := len(m.jobs(has)), len(m.study.Jobs); {
	case n == 0:
	case all == 1:
		m.say("The run %s.", fault)
	default:
		m.say("Of the %d ensembles, %d %s.", all, n, fault)
	}
}

func (m *methods) testing() {
	families := m.distinct(func(j *summary.Job) string {
		if !slices.ContainsFunc(j.Statistics, func(s summary.Statistic) bool { return s.Q.Defined() }) {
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
	m.say("A two-sided p-value is twice the smaller tail, at most 1, where a tail is (1 + b)/(1 + n) for b of n samples at least as extreme as the observed value.")
	m.say("The false discovery rate was controlled at %v %s by the method of Benjamini and Hochberg %s.", summary.Level, strings.Join(families, " or "), m.cite(benjaminiHochberg))
	if m.jobs(func(j *summary.Job) bool { return j.Spec.Fitted }) != nil {
		m.say("P-values under a target fitted to the tested network are conservative.")
	}
	if m.jobs(func(j *summary.Job) bool { return profileOf(j) != nil }) != nil {
		m.say("Triad significance profiles follow Milo et al. %s.", m.cite(milo))
	}
}
