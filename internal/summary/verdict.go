package summary

import (
	"fmt"
	"math"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/infer"
	"github.com/nullswarm/nullswarm/protocol"
)

const (
	// A chain under a non-uniform target gets a notice if it accepts a smaller share of its steps.
	minAcceptanceRate = 0.01

	// An assortativity misses its target if its mean is off by more than missDistance and also by
	// more than missSDs standard deviations.
	missDistance = 0.02
	missSDs      = 2
)

// decideVerdict returns the job's verdict and the reason for it. survey is nil before the pilot
// has ended.
func (j *Job) decideVerdict(
	survey *protocol.Survey, diagnoses []infer.Statistic,
) (infer.Verdict, string) {
	switch {
	case survey != nil && survey.Single:
		return SingleGraph, "Only one graph has these degrees, " +
			"so every sample is the input and nothing can be tested."
	case j.Samples == 0:
		return infer.TooShort, "There are no samples yet."
	case j.Spec.Exact:
		return Exact, "The p-values are valid however slowly the chain mixes. " +
			"The means and the graphs may not have mixed."
	case survey.Doubt != "":
		return infer.NotConverged, survey.Doubt + " " + j.Remedy()
	case 2*j.Accepted < uint64(j.Samples) && j.Samples >= 10:
		return infer.NotConverged, fmt.Sprintf("The chains made %s in all for %d samples. %s",
			english.Plural(int(j.Accepted), "move", ""), j.Samples, j.Remedy())
	}
	verdict, reason := infer.AssessConvergence(diagnoses)
	varies := slices.ContainsFunc(j.Statistics, func(s Statistic) bool { return s.SD > 0 })
	allConstant := !varies && j.Samples > 1
	piloted := j.Spec.BurnIn == protocol.Auto && j.Spec.Thin == protocol.Auto
	switch {
	case verdict == infer.NotConverged:
		return verdict, reason + " " + j.Remedy()
	case verdict == infer.TooShort && piloted && allConstant:
		return infer.Converged, "The pilot saw the chain forget its past between samples; " +
			"no statistic varies that could check it."
	case verdict == infer.TooShort && piloted:
		return verdict, "The pilot saw the chain forget its past between samples. " + reason
	}
	return verdict, reason
}

// Remedy says what to change if the job has not converged.
func (j *Job) Remedy() string {
	switch {
	case j.Spec.BurnIn != protocol.Auto || j.Spec.Thin != protocol.Auto:
		return "Raise --burn-in and --thin, or leave them at auto."
	case j.Target == "correlated":
		return "Raise --smoothing, which lets the chain move more freely."
	case j.Target != "uniform":
		return "Choose a weaker target, or give a longer --burn-in and --thin."
	}
	return "Give a longer --burn-in and --thin, or use --exact for p-values that need no mixing."
}

// resultNotices returns the warnings that a reader of the job's numbers needs.
func (j *Job) resultNotices(survey *protocol.Survey) (notices []string) {
	add := func(format string, args ...any) {
		notices = append(notices, fmt.Sprintf(format, args...))
	}
	if j.Samples < j.Requested {
		add("Only %d of %d samples are done.", j.Samples, j.Requested)
	}
	if j.Biased {
		add("Accept-all swapping is biased towards graphs of high mobility. " +
			"Use these numbers for comparison only.")
	}
	if survey == nil || survey.Single {
		return notices
	}
	if j.Spec.Fitted {
		add("The target was fitted to this network, so the p-values are conservative, " +
			"and the assortativities are diagnostics.")
	}
	if j.Model == chain.KeepMutual.String() {
		add("With --keep-mutual, graphs that only a long detour reaches may be missed " +
			"on a large network; no diagnostic here can rule that out.")
	}
	if j.Target != "uniform" && j.AcceptanceRate < minAcceptanceRate {
		add("The chain barely moves under this target: it accepted %.2g%% of its steps. "+
			"A larger --smoothing, or a weaker target, frees it.", 100*j.AcceptanceRate)
	}
	for _, s := range j.Statistics {
		miss := math.Abs(float64(s.Mean - s.Wanted))
		if miss > missDistance && miss > missSDs*float64(s.SD) {
			add("The ensemble misses its target: %s is %.3f, where the target has %.3f. "+
				"A smaller --smoothing follows the table more closely.", s.Name, s.Mean, s.Wanted)
			break
		}
	}
	if least := j.minESS(); least < float64(j.Spec.UntilESS) && j.Samples >= j.Spec.MaxSamples {
		add("The cap of %d samples came before an effective sample size of %d; the least is %.0f. "+
			"Raise --max-samples or --thin.", j.Samples, j.Spec.UntilESS, least)
	}
	return notices
}

func (j *Job) minESS() float64 {
	least := math.Inf(1)
	for _, s := range j.Statistics {
		if s.ESS.Defined() {
			least = min(least, float64(s.ESS))
		}
	}
	return least
}
