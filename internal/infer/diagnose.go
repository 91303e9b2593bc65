// Package infer turns draws into hypothesis tests and convergence diagnostics.
//
// A result that is undefined is NaN, and comes with the reason. Draws that are NaN
// are left out. No function changes or keeps the draws that it is given.
package infer

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// MinESSLength is the fewest draws in a chain that give an effective sample size.
// For shorter chains, R's posterior package reports half the number of draws,
// whatever their values.
const MinESSLength = 12

const (
	minRHatLength = 4    // the fewest draws in a chain for each half to have a variance
	reportedLags  = 20   // the most lags in Diagnosis.Autocorrelation
	rareFraction  = 0.95 // a statistic is Rare if this fraction of its draws are equal
)

// A Diagnosis says how well the chains of one statistic have mixed.
type Diagnosis struct {
	RHat             float64
	BulkESS, TailESS float64
	Tau              float64   // autocorrelation time in draws, from which BulkESS comes
	Autocorrelation  []float64 // of the normal scores, from lag 1
	Constant         bool      // all draws are equal
	Rare             bool      // nearly all draws are equal, so ESS means little
	Undefined        string    // why some or all of the numbers are NaN

	chains, length int
	evidence       evidence
}

// Diagnose returns the rank-normalised split R-hat and the bulk and tail
// effective sample sizes of Vehtari, Gelman, Simpson, Carpenter and Bürkner
// (2021), as R's posterior package computes them. If the chains differ in length,
// it cuts them to the common length that keeps the most draws.
func Diagnose(chains [][]float64) Diagnosis {
	nan := math.NaN()
	d := Diagnosis{RHat: nan, BulkESS: nan, TailESS: nan, Tau: nan}
	chains = slices.Clone(chains)
	low, high := math.Inf(1), math.Inf(-1)
	for c := range chains {
		chains[c] = withoutNaN(chains[c])
		for _, x := range chains[c] {
			low, high = min(low, x), max(high, x)
		}
	}
	switch {
	case low > high:
		d.Undefined = reasonNoDraws
		return d
	case math.IsInf(low, 0) || math.IsInf(high, 0):
		d.Undefined = reasonInfiniteDraws
		return d
	}

	m := newDrawMatrix(chains)
	d.chains, d.length = m.chains(), m.length
	if low == high {
		d.Constant = true
		d.Undefined = reasonEqualDraws
		return d
	}
	d.Rare = float64(m.largestTie()) >= rareFraction*float64(len(m.draws))
	d.estimate(m)
	d.evidence = computeEvidence(m, &d)
	return d
}

// estimate sets R-hat, the effective sample sizes and the autocorrelations, as far
// as the draws define them.
func (d *Diagnosis) estimate(m *drawMatrix) {
	if m.length < minRHatLength {
		d.Undefined = fmt.Sprintf("R-hat needs %d draws in a chain and ESS %d",
			minRHatLength, MinESSLength)
		return
	}
	scratch := make([]float64, len(m.draws))
	halves := m.split(scratch)

	m.normalScores(scratch, m.folded())
	folded := newChainVariance(halves).rHat()
	m.normalScores(scratch, m.sorted)
	bulk := newChainVariance(halves)
	if bulk.total() == 0 {
		d.Undefined = "too few draws differ from the rest"
		return
	}
	// The folded R-hat is NaN if the draws are two values in equal numbers, because
	// those fold into one value. The comparison then keeps the bulk R-hat.
	d.RHat = bulk.rHat()
	if folded > d.RHat {
		d.RHat = folded
	}
	if math.IsInf(d.RHat, 1) {
		d.RHat = math.NaN()
		d.Undefined = "R-hat is infinite: the chains differ, yet do not vary"
	}
	if m.length < MinESSLength {
		reason := fmt.Sprintf("ESS needs %d draws in a chain", MinESSLength)
		d.Undefined = cmp.Or(d.Undefined, reason)
		return
	}

	rho := correlogram{chainVariance: bulk}
	d.Tau = rho.tau()
	d.BulkESS = bulk.draws() / d.Tau
	d.Autocorrelation = make([]float64, min(reportedLags, bulk.length()-1))
	for i := range d.Autocorrelation {
		d.Autocorrelation[i] = rho.at(i + 1)
	}

	d.TailESS = math.Inf(1)
	for _, p := range []float64{0.05, 0.95} {
		threshold := quantile(m.sorted, p)
		for i, x := range m.draws {
			scratch[i] = float64(indicator(x <= threshold))
		}
		tail := correlogram{chainVariance: newChainVariance(halves)}
		if tail.total() == 0 {
			d.TailESS = math.NaN()
			d.Undefined = cmp.Or(d.Undefined, "tail ESS is undefined: ties fill a tail")
			return
		}
		d.TailESS = min(d.TailESS, tail.draws()/tail.tau())
	}
}

// Both a Diagnosis and a Test can be undefined for these reasons.
const (
	reasonNoDraws       = "no draw is defined"
	reasonInfiniteDraws = "some draws are infinite"
	reasonEqualDraws    = "all draws are equal"
)

// withoutNaN returns the draws that are not NaN. It copies them only if some are NaN.
func withoutNaN(draws []float64) []float64 {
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
