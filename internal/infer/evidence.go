package infer

import (
	"math"
	"slices"
	"sort"
)

// allowedCorrelation is the highest correlation between successive draws that is
// expected of a well-mixed run, plus a margin.
const allowedCorrelation = 0.3

// shortChainFactor allows for the G statistic of short chains, whose mean per degree
// of freedom is above 1.
const shortChainFactor = 1.25

// Chains are cut into blocks to measure their autocorrelation time. A block has at least
// minBlockLength draws, and there are at most maxBlocks, which is several times usefulESS: if
// shorter blocks were independent, the ESS would not be low.
const (
	minBlockLength = 8
	maxBlocks      = 512
)

// thresholdQuantiles are the quantiles at which draws are divided into low and high.
var thresholdQuantiles = []float64{0.01, 0.1, 0.5, 0.9, 0.99}

// evidence holds the evidence that one statistic's chains have not mixed, as
// log-likelihood ratios. In a well-mixed run, the probability that one test reaches
// a value e is below exp(−e).
//
// The tests use only whether each draw is low or high. The counts of low draws have a
// known distribution for any statistic, so ties and rare values need no special rule.
type evidence struct {
	tests int // the number of tests made

	drift               float64 // evidence that the first draws of all chains differ from the rest
	window              int     // the number of first draws that gives the strongest evidence
	earlyMean, lateMean float64 // the means of those draws and of the rest

	disagreement      float64 // evidence that the chains differ from each other
	excessCorrelation float64 // evidence that successive draws are too strongly correlated
	excessTau         float64 // evidence that the autocorrelation time is too long
}

// computeEvidence runs the tests on m. It allows for d's autocorrelations, which must be set.
func computeEvidence(m *drawMatrix, d *Diagnosis) evidence {
	var e evidence
	if m.length < 2 {
		return e
	}
	correlation := allowedCorrelation
	tau := ar1Tau(allowedCorrelation)
	if len(d.Autocorrelation) > 0 {
		correlation = max(correlation, d.Autocorrelation[0])
		tau = max(tau, d.Tau)
	}
	for _, threshold := range m.thresholds() {
		c := newLowCounts(m, threshold)
		for window := 1; ; window = min(2*window, m.length/2) {
			// Draws of different chains are independent, however slowly each moves.
			if drift := c.drift(window) / min(float64(window), tau); drift > e.drift {
				e.drift = drift
				e.window = window
			}
			e.tests++
			if window == m.length/2 {
				break
			}
		}
		e.disagreement = max(e.disagreement, c.disagreement(max(correlation, c.correlation())))
		e.excessCorrelation = max(e.excessCorrelation, c.excessCorrelation())
		e.tests += 3
		if d.BulkESS < usefulESS {
			e.excessTau = max(e.excessTau, m.excessTau(threshold, c.fraction()))
		}
	}
	if e.window > 0 {
		e.earlyMean, e.lateMean = m.mean(0, e.window), m.mean(e.window, m.length)
	}
	return e
}

// ar1Tau returns the autocorrelation time of a first-order autoregressive process.
func ar1Tau(correlation float64) float64 {
	return (1 + correlation) / max(1-correlation, 0)
}

// thresholds returns, for each of thresholdQuantiles, the value that comes nearest to
// having that fraction of the draws at or below it. It leaves out repeats, and never
// returns the largest value.
func (m *drawMatrix) thresholds() []float64 {
	var values []float64
	for _, p := range thresholdQuantiles {
		i := int(p * float64(len(m.sorted)))
		first := sort.Search(i, func(j int) bool { return m.sorted[j].value == m.sorted[i].value })
		switch end := tieEnd(m.sorted, i); {
		case first > 0 && (end == len(m.sorted) || i-first < end-i):
			values = append(values, m.sorted[first-1].value)
		case end < len(m.sorted):
			values = append(values, m.sorted[i].value)
		}
	}
	return slices.Compact(values)
}

// mean averages the draws with indices in [first, end), over all chains.
func (m *drawMatrix) mean(first, end int) float64 {
	sum := 0.0
	for chain := range slices.Chunk(m.draws, m.length) {
		for _, x := range chain[first:end] {
			sum += x
		}
	}
	return sum / float64((end-first)*m.chains())
}

// lowCounts counts the low draws, which are those at or below a threshold.
type lowCounts struct {
	low, draws int
	byChain    []int
	byStep     []int32
	pairs      [2][2]int // pairs of successive draws, indexed by whether each is low
}

func newLowCounts(m *drawMatrix, threshold float64) *lowCounts {
	c := &lowCounts{
		draws:   len(m.draws),
		byChain: make([]int, 0, m.chains()),
		byStep:  make([]int32, m.length),
	}
	var firstLow, lastLow, bothLow int
	for chain := range slices.Chunk(m.draws, m.length) {
		count, previous := 0, 0
		for step, x := range chain {
			low := indicator(x <= threshold)
			c.byStep[step] += int32(low)
			count += low
			bothLow += low & previous
			previous = low
		}
		c.byChain = append(c.byChain, count)
		c.low += count
		firstLow += indicator(chain[0] <= threshold)
		lastLow += previous
	}
	rises, falls := c.low-lastLow-bothLow, c.low-firstLow-bothLow
	bothHigh := c.draws - m.chains() - rises - falls - bothLow
	c.pairs = [2][2]int{{bothHigh, falls}, {rises, bothLow}}
	return c
}

func (c *lowCounts) fraction() float64 { return float64(c.low) / float64(c.draws) }

// drift compares the first draws of all chains with the later draws.
func (c *lowCounts) drift(window int) float64 {
	low := 0
	draws := window * len(c.byChain)
	for _, count := range c.byStep[:window] {
		low += int(count)
	}
	return logLikelihoodRatio(low, draws, c.fraction()) +
		logLikelihoodRatio(c.low-low, c.draws-draws, c.fraction())
}

// disagreement compares the chains, by Chernoff's bound on the tail of a G-test.
func (c *lowCounts) disagreement(correlation float64) float64 {
	sum := 0.0
	for _, low := range c.byChain {
		sum += logLikelihoodRatio(low, len(c.byStep), c.fraction())
	}
	return gTestEvidence(sum, len(c.byChain), ar1Tau(correlation))
}

// excessTau compares the shares of low draws in blocks of successive draws. Their variance grows
// with the autocorrelation time, even if that comes from a weak correlation that lasts long. The
// blocks are the chains, then their halves, and so on. The strongest evidence is corrected for
// the number of lengths tried.
func (m *drawMatrix) excessTau(threshold, fraction float64) float64 {
	strongest, tried := 0.0, 0
	for parts := 1; m.length/parts >= minBlockLength && parts*m.chains() <= maxBlocks; parts *= 2 {
		sum := 0.0
		for chain := range slices.Chunk(m.draws, m.length) {
			for part := range parts {
				block := chain[part*m.length/parts : (part+1)*m.length/parts]
				low := 0
				for _, x := range block {
					low += indicator(x <= threshold)
				}
				sum += logLikelihoodRatio(low, len(block), fraction)
			}
		}
		strongest = max(strongest, gTestEvidence(sum, parts*m.chains(), ar1Tau(allowedCorrelation)))
		tried++
	}
	return max(strongest-math.Log(float64(max(tried, 1))), 0)
}

// gTestEvidence applies Chernoff's bound on the chi-square distribution to the sum of the
// log-likelihood ratios of some groups of draws, whose autocorrelation time may be up to tau.
func gTestEvidence(sum float64, groups int, tau float64) float64 {
	expected := float64(groups-1) / 2
	ratio := sum / (shortChainFactor * tau) / expected
	if expected == 0 || ratio <= 1 {
		return 0
	}
	return expected * (ratio - 1 - math.Log(ratio))
}

// correlation returns the lag-1 autocorrelation of the indicator that a draw is low.
func (c *lowCounts) correlation() float64 {
	changes := c.pairs[0][1] + c.pairs[1][0]
	p := c.fraction()
	return 1 - float64(changes)/(2*p*(1-p)*float64(c.draws-len(c.byChain)))
}

// excessCorrelation compares the number of changes between low and high with the
// number expected of a process that has the allowed correlation.
func (c *lowCounts) excessCorrelation() float64 {
	if c.correlation() <= allowedCorrelation {
		return 0
	}
	const redraw = 1 - allowedCorrelation // the probability that a draw is independent of the last
	high, low := c.pairs[0], c.pairs[1]
	return logLikelihoodRatio(high[1], high[0]+high[1], redraw*c.fraction()) +
		logLikelihoodRatio(low[0], low[0]+low[1], redraw*(1-c.fraction()))
}

// logLikelihoodRatio returns the binomial log-likelihood ratio of the observed rate,
// hits/trials, against the probability chance.
func logLikelihoodRatio(hits, trials int, chance float64) float64 {
	term := func(count int, chance float64) float64 {
		if count == 0 {
			return 0
		}
		return float64(float64(count) * math.Log(float64(count)/(float64(trials)*chance)))
	}
	return term(hits, chance) + term(trials-hits, 1-chance)
}
