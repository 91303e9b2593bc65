package infer

import (
	"math"
	"slices"
	"sort"
)

// allowedCorrelation is the most that successive draws of a well-mixed run are
// correlated, with a margin.
const allowedCorrelation = 0.3

// shortChainSlack allows for the G statistic of a short chain, whose mean is above 1.
const shortChainSlack = 1.25

// cutShares are the quantiles at which draws are told apart as low or high.
var cutShares = []float64{0.01, 0.1, 0.5, 0.9, 0.99}

// evidence holds the case against one statistic's chains, as log-likelihood
// ratios: a well-mixed run reaches e in one test with a chance below exp(−e).
//
// The tests ask only whether a draw is low or high. Counts of those have a known
// law whatever the statistic's shape, so ties and rare values need no own rule.
type evidence struct {
	tests int

	drift               float64 // that all chains begin unlike they go on
	window              int     // the first draws of each chain that show it best
	earlyMean, lateMean float64 // of those draws, and of the others

	disagreement float64 // that the chains differ from each other
	stickiness   float64 // that draws repeat their predecessors too often
}

// weigh needs d's autocorrelations, to allow for them.
func weigh(g *grid, d *Diagnosis) evidence {
	var e evidence
	if g.length < 2 {
		return e
	}
	correlation, tau := allowedCorrelation, inflation(allowedCorrelation)
	if len(d.Autocorrelation) > 0 {
		correlation, tau = max(correlation, d.Autocorrelation[0]), max(tau, d.Tau)
	}
	for _, cut := range g.cuts() {
		t := newTally(g, cut)
		for window := 1; ; window = min(2*window, g.length/2) {
			// Draws of different chains are independent, however slowly each moves.
			if drift := t.drift(window) / min(float64(window), tau); drift > e.drift {
				e.drift, e.window = drift, window
			}
			e.tests++
			if window == g.length/2 {
				break
			}
		}
		e.disagreement = max(e.disagreement, t.disagreement(max(correlation, t.correlation())))
		e.stickiness = max(e.stickiness, t.stickiness())
		e.tests += 2
	}
	if e.window > 0 {
		e.earlyMean, e.lateMean = g.mean(0, e.window), g.mean(e.window, g.length)
	}
	return e
}

// inflation returns the autocorrelation time of a first-order process.
func inflation(correlation float64) float64 {
	return (1 + correlation) / max(1-correlation, 0)
}

// cuts returns the distinct values, short of the largest, that come nearest to
// having cutShares of the draws at or below them.
func (g *grid) cuts() []float64 {
	var cuts []float64
	for _, share := range cutShares {
		i := int(share * float64(len(g.sorted)))
		first := sort.Search(i, func(j int) bool { return g.sorted[j].value == g.sorted[i].value })
		switch end := tieEnd(g.sorted, i); {
		case first > 0 && (end == len(g.sorted) || i-first < end-i):
			cuts = append(cuts, g.sorted[first-1].value)
		case end < len(g.sorted):
			cuts = append(cuts, g.sorted[i].value)
		}
	}
	return slices.Compact(cuts)
}

// mean averages the draws from first to before end, over all chains.
func (g *grid) mean(first, end int) float64 {
	sum := 0.0
	for chain := range slices.Chunk(g.draws, g.length) {
		for _, x := range chain[first:end] {
			sum += x
		}
	}
	return sum / float64((end-first)*g.chains())
}

// A tally counts the low draws of a grid.
type tally struct {
	low, draws int
	byChain    []int
	byStep     []int32
	pairs      [2][2]int // of successive draws, by whether each is low
}

func newTally(g *grid, cut float64) *tally {
	t := &tally{draws: len(g.draws), byChain: make([]int, 0, g.chains()), byStep: make([]int32, g.length)}
	var firstLow, lastLow, bothLow int
	for chain := range slices.Chunk(g.draws, g.length) {
		count, previous := 0, 0
		for step, x := range chain {
			low := indicator(x <= cut)
			t.byStep[step] += int32(low)
			count += low
			bothLow += low & previous
			previous = low
		}
		t.byChain = append(t.byChain, count)
		t.low += count
		firstLow += indicator(chain[0] <= cut)
		lastLow += previous
	}
	rises, falls := t.low-lastLow-bothLow, t.low-firstLow-bothLow
	t.pairs = [2][2]int{{t.draws - g.chains() - rises - falls - bothLow, falls}, {rises, bothLow}}
	return t
}

func (t *tally) share() float64 { return float64(t.low) / float64(t.draws) }

// drift compares the first draws of all chains with the others.
func (t *tally) drift(window int) float64 {
	low, draws := 0, window*len(t.byChain)
	for _, count := range t.byStep[:window] {
		low += int(count)
	}
	return surprise(low, draws, t.share()) + surprise(t.low-low, t.draws-draws, t.share())
}

// disagreement compares the chains, by Chernoff's bound on the tail of a G-test.
func (t *tally) disagreement(correlation float64) float64 {
	sum := 0.0
	for _, low := range t.byChain {
		sum += surprise(low, len(t.byStep), t.share())
	}
	expected := float64(len(t.byChain)-1) / 2
	ratio := sum / (shortChainSlack * inflation(correlation)) / expected
	if expected == 0 || ratio <= 1 {
		return 0
	}
	return expected * (ratio - 1 - math.Log(ratio))
}

// correlation returns that of successive draws' being low.
func (t *tally) correlation() float64 {
	changes := t.pairs[0][1] + t.pairs[1][0]
	return 1 - float64(changes)/(2*t.share()*(1-t.share())*float64(t.draws-len(t.byChain)))
}

// stickiness compares the changes between low and high with those of a process
// that has the allowed correlation.
func (t *tally) stickiness() float64 {
	if t.correlation() <= allowedCorrelation {
		return 0
	}
	const fresh = 1 - allowedCorrelation
	high, low := t.pairs[0], t.pairs[1]
	return surprise(high[1], high[0]+high[1], fresh*t.share()) + surprise(low[0], low[0]+low[1], fresh*(1-t.share()))
}

// surprise returns the log-likelihood ratio of so many hits against a chance.
func surprise(hits, trials int, chance float64) float64 {
	term := func(count int, chance float64) float64 {
		if count == 0 {
			return 0
		}
		return float64(float64(count) * math.Log(float64(count)/(float64(trials)*chance)))
	}
	return term(hits, chance) + term(trials-hits, 1-chance)
}
