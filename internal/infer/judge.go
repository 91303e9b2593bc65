package infer

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// A Verdict says whether a job's chains have mixed.
type Verdict string

// The verdicts that draws can support.
const (
	Converged    Verdict = "converged"
	NotConverged Verdict = "not_converged"
	TooShort     Verdict = "too_short"
)

const (
	falseAlarms = 0.01 // bounds the share of well-mixed runs that fail; the bound is loose
	minDraws    = 96
	usefulESS   = 100
	agreedRHat  = 1.01 // below it, a difference between chains is harmless
	stuckRHat   = 1.5
)

// A Statistic is a name and the Diagnosis of its draws, as Diagnose returned it:
// a Diagnosis also holds evidence that does not survive encoding.
type Statistic struct {
	Name string
	Diagnosis
}

// Judge returns a job's verdict, and the reason as a sentence.
//
// Among dozens of statistics some R-hat or ESS always looks poor, so NotConverged
// also takes evidence beyond chance, corrected for the number of tests made.
func Judge(statistics []Statistic) (Verdict, string) {
	var varying []Statistic
	tests := 0
	for _, s := range statistics {
		if s.length > 0 && !s.Constant {
			varying = append(varying, s)
			tests += s.evidence.tests
		}
	}
	if len(varying) == 0 {
		return TooShort, "No statistic varies, so the draws cannot show whether the chains have mixed."
	}

	limit := math.Log(float64(max(tests, 1)) / falseAlarms)
	for _, find := range []func(Statistic, float64) (float64, string){drifting, disagreeing, sticking} {
		strongest, reason := limit, ""
		for _, s := range varying {
			if strength, why := find(s, limit); strength > strongest {
				strongest, reason = strength, why
			}
		}
		if reason != "" {
			return NotConverged, reason
		}
	}
	return sufficiency(varying)
}

func drifting(s Statistic, limit float64) (strength float64, reason string) {
	e := s.evidence
	if e.drift <= limit {
		return 0, ""
	}
	first := "first draw"
	if e.window > 1 {
		first = fmt.Sprintf("first %d draws", e.window)
	}
	return e.drift, fmt.Sprintf("The chains are still drifting: %s averages %.6g in their %s and %.6g afterwards, so lengthen the burn-in.",
		s.Name, e.earlyMean, first, e.lateMean)
}

func disagreeing(s Statistic, limit float64) (strength float64, reason string) {
	if s.length < minRHatLength || s.RHat <= agreedRHat {
		return 0, ""
	}
	strength, figure := s.evidence.disagreement, "infinite"
	if !(s.RHat <= stuckRHat) && s.chains > 1 {
		strength = max(strength, s.evidence.stickiness)
	}
	if strength <= limit {
		return 0, ""
	}
	if !math.IsNaN(s.RHat) {
		figure = fmt.Sprintf("%.2f", s.RHat)
	}
	return strength, fmt.Sprintf("The chains disagree: the R-hat of %s is %s, so lengthen the burn-in and the thinning.", s.Name, figure)
}

func sticking(s Statistic, limit float64) (strength float64, reason string) {
	if !(s.BulkESS < usefulESS) || s.evidence.stickiness <= limit {
		return 0, ""
	}
	return s.evidence.stickiness, fmt.Sprintf("Successive samples are too alike: %s has an ESS of %.0f in %d draws, so lengthen the thinning.",
		s.Name, math.Floor(s.BulkESS), s.draws())
}

// sufficiency decides whether a lack of evidence against the chains means anything.
func sufficiency(varying []Statistic) (Verdict, string) {
	fullest := slices.MaxFunc(varying, func(a, b Statistic) int { return cmp.Compare(a.draws(), b.draws()) })
	if fullest.length < MinESSLength || fullest.draws() < minDraws {
		return TooShort, fmt.Sprintf("Checking the draws takes at least %d samples, with %d in each chain: take more samples or fewer chains.",
			minDraws, MinESSLength)
	}

	// Rare statistics speak only when there is no other.
	measured := slices.DeleteFunc(varying, func(s Statistic) bool { return math.IsNaN(s.BulkESS + s.RHat) })
	if common := slices.DeleteFunc(slices.Clone(measured), func(s Statistic) bool { return s.Rare }); len(common) > 0 {
		measured = common
	}
	if len(measured) == 0 {
		return TooShort, "No statistic varies enough to show whether the chains have mixed, so take more samples."
	}
	slowest := slices.MinFunc(measured, func(a, b Statistic) int { return cmp.Compare(a.BulkESS, b.BulkESS) })
	if slowest.BulkESS < min(usefulESS, float64(slowest.draws())/5) {
		return TooShort, fmt.Sprintf("The ESS of %s is only %.0f in %d draws, which may be chance, so take more samples.",
			slowest.Name, math.Floor(slowest.BulkESS), slowest.draws())
	}
	return Converged, fmt.Sprintf("No statistic drifts or differs between chains, and the lowest ESS is %.0f, for %s (R-hat %.3f).",
		math.Floor(slowest.BulkESS), slowest.Name, slowest.RHat)
}

func (d *Diagnosis) draws() int { return d.chains * d.length }
