// Package infer turns draws into hypothesis tests and convergence diagnostics.
//
// An undefined number is NaN, and has its reason beside it. A draw that is NaN
// is left out. No function changes or keeps the draws that it is given.
package infer

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// MinESSLength is the fewest draws in a chain that give an effective sample size.
// Below it posterior gives half the draws, whatever they are.
const MinESSLength = 12

const (
	minRHatLength = 4    // draws in a chain, for halves that have a variance
	reportedLags  = 20   // in Diagnosis.Autocorrelation
	rareShare     = 0.95 // of the draws, on one value
)

// A Diagnosis says how well the chains of one statistic have mixed.
type Diagnosis struct {
	RHat             float64
	BulkESS, TailESS float64
	Tau              float64   // autocorrelation time in draws, behind BulkESS
	Autocorrelation  []float64 // of the normal scores, from lag 1
	Constant         bool      // all draws are equal
	Rare             bool      // nearly all are, so ESS means little
	Undefined        string    // why some or all of the numbers are NaN

	chains, length int
	evidence       evidence
}

// Diagnose returns the rank-normalised split R-hat and the bulk and tail
// effective sample sizes of Vehtari, Gelman, Simpson, Carpenter and Bürkner
// (2021), as R's posterior computes them. Of chains that differ in length it
// uses the equal prefixes that hold the most draws.
func Diagnose(chains [][]float64) Diagnosis {
	nan := math.NaN()
	d := Diagnosis{RHat: nan, BulkESS: nan, TailESS: nan, Tau: nan}
	chains = slices.Clone(chains)
	low, high := math.Inf(1), math.Inf(-1)
	for c := range chains {
		chains[c] = defined(chains[c])
		for _, x := range chains[c] {
			low, high = min(low, x), max(high, x)
		}
	}
	switch {
	case low > high:
		d.Undefined = noDraws
		return d
	case math.IsInf(low, 0) || math.IsInf(high, 0):
		d.Undefined = infiniteDraws
		return d
	}

	g := newGrid(chains)
	d.chains, d.length = g.chains(), g.length
	if low == high {
		d.Constant, d.Undefined = true, equalDraws
		return d
	}
	d.Rare = float64(g.largestTie()) >= rareShare*float64(len(g.draws))
	d.estimate(g)
	d.evidence = weigh(g, &d)
	return d
}

func (d *Diagnosis) estimate(g *grid) {
	if g.length < minRHatLength {
		d.Undefined = fmt.Sprintf("R-hat needs %d draws in a chain and ESS %d", minRHatLength, MinESSLength)
		return
	}
	scratch := make([]float64, len(g.draws))
	halves := g.split(scratch)

	g.normalScores(scratch, g.folded())
	folded := newSpread(halves).rHat()
	g.normalScores(scratch, g.sorted)
	bulk := newSpread(halves)
	if bulk.total() == 0 {
		d.Undefined = "too few draws differ from the rest"
		return
	}
	// Two values in equal numbers fold into one, and then have no spread to compare.
	if d.RHat = bulk.rHat(); folded > d.RHat {
		d.RHat = folded
	}
	if math.IsInf(d.RHat, 1) {
		d.RHat, d.Undefined = math.NaN(), "R-hat is infinite: the chains differ, yet do not vary"
	}
	if g.length < MinESSLength {
		d.Undefined = cmp.Or(d.Undefined, fmt.Sprintf("ESS needs %d draws in a chain", MinESSLength))
		return
	}

	rho := correlogram{spread: bulk}
	d.Tau = rho.tau()
	d.BulkESS = bulk.draws() / d.Tau
	d.Autocorrelation = make([]float64, min(reportedLags, bulk.length()-1))
	for i := range d.Autocorrelation {
		d.Autocorrelation[i] = rho.at(i + 1)
	}

	d.TailESS = math.Inf(1)
	for _, share := range []float64{0.05, 0.95} {
		cut := quantile(g.sorted, share)
		for i, x := range g.draws {
			scratch[i] = float64(indicator(x <= cut))
		}
		tail := correlogram{spread: newSpread(halves)}
		if tail.total() == 0 {
			d.TailESS, d.Undefined = math.NaN(), cmp.Or(d.Undefined, "tail ESS is undefined: ties fill a tail")
			return
		}
		d.TailESS = min(d.TailESS, tail.draws()/tail.tau())
	}
}

// Reasons that diagnoses and tests share.
const (
	noDraws       = "no draw is defined"
	infiniteDraws = "some draws are infinite"
	equalDraws    = "all draws are equal"
)

// defined returns draws without NaN, copying only if it must.
func defined(draws []float64) []float64 {
	if !slices.ContainsFunc(draws, math.IsNaN) {
		return draws
	}
	return slices.DeleteFunc(slices.Clone(draws), math.IsNaN)
}

func indicator(holds bool) int {
	if holds {
		return 1
	}
	return 0
}
