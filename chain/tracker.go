package chain

import (
	"math"
	"math/bits"
	"slices"
)

// An interval is a closed range of integers that contains an unknown value.
type interval struct{ low, high int64 }

// A mobilityTracker keeps an interval that contains the mobility n of a canonical chain.
// An eager tracker knows n exactly after every move. A lazy one lets the interval widen,
// and narrows it only when a decision needs that.
//
// For M arcs, C − S ≤ n ≤ M(M−1)/2, where C depends only on the degrees and S is the sum
// of out(u)·in(v) over the arcs u→v.
type mobilityTracker struct {
	chain   *Chain
	out, in []uint32 // degrees, by label

	n         interval
	global    interval // contains n for every graph with these degrees
	maxChange int64    // no move changes n by more than this
	constant  int64    // C
	product   int64    // S, unless stale
	stale     bool     // moves were made without updating product

	// A step accepts any move if its prefix is below acceptBelow, and none if its prefix
	// is at least rejectFrom. rejectFrom decides which steps draw a move, so it is part
	// of the definition of the chain and must depend only on the degrees and the measure.
	acceptBelow, rejectFrom uint32

	eager      bool
	matrix     *bitMatrix // set only for an eager tracker on few nodes
	neighbours neighbourhood
}

func newMobilityTracker(c *Chain) *mobilityTracker {
	t := &mobilityTracker{
		chain: c,
		out:   makeLarge[uint32](len(c.labelling.node)),
		in:    makeLarge[uint32](len(c.labelling.node)),
	}
	for _, a := range c.arcs {
		t.out[a.Source]++
		t.in[a.Target]++
	}
	m := int64(len(c.arcs))
	var squares, paths, maxOut, maxIn int64
	for u := range t.out {
		out, in := int64(t.out[u]), int64(t.in[u])
		squares += out*out + in*in
		paths += out * in
		maxOut, maxIn = max(maxOut, out), max(maxIn, in)
	}
	t.constant = m*(m-1)/2 + squares/2 - paths
	t.global = interval{max(0, t.constant-largestProduct(t.out, t.in)), m * (m - 1) / 2}
	t.maxChange = 6 * min(maxOut*maxIn+maxOut+maxIn, math.MaxInt64/8)
	t.reset()
	return t
}

// largestProduct returns an upper bound on S that depends only on the degrees. It is the
// smallest of three bounds: one pairs the stubs in order of degree, one joins each source
// to the largest targets, and one joins each target to the largest sources.
func largestProduct(out, in []uint32) int64 {
	out, in = slices.Clone(out), slices.Clone(in)
	for _, degrees := range [][]uint32{out, in} {
		slices.Sort(degrees)
		slices.Reverse(degrees)
	}
	bound := min(greedyProduct(out, in), greedyProduct(in, out))
	var paired, usedOut, usedIn uint64
	for u, v := 0, 0; u < len(out) && v < len(in) && out[u] > 0; {
		stubs := min(uint64(out[u])-usedOut, uint64(in[v])-usedIn)
		overflow, term := bits.Mul64(stubs, uint64(out[u])*uint64(in[v]))
		if overflow != 0 || term >= bound-paired {
			return int64(bound)
		}
		paired += term
		usedOut += stubs
		if usedOut == uint64(out[u]) {
			u, usedOut = u+1, 0
		}
		usedIn += stubs
		if usedIn == uint64(in[v]) {
			v, usedIn = v+1, 0
		}
	}
	return int64(paired)
}

// greedyProduct returns the value of S if each node were joined to the partners of
// largest degree. Both slices must be in descending order. The result is at most M².
func greedyProduct(degrees, partners []uint32) uint64 {
	var sum, largest uint64
	taken := 0
	for _, degree := range slices.Backward(degrees) {
		for ; taken < int(degree); taken++ {
			largest += uint64(partners[taken])
		}
		sum += uint64(degree) * largest
	}
	return sum
}

// reset discards what was known about earlier graphs, and starts from the current one.
func (t *mobilityTracker) reset() {
	t.product, t.stale = 0, false
	for _, a := range t.chain.arcs {
		t.product += t.degreeProduct(a)
	}
	t.n = interval{max(t.global.low, t.constant-t.product), t.global.high}
	if t.matrix != nil {
		t.matrix.fill(t.chain.arcs)
	}
	if t.eager {
		t.recount()
	}
}

// degreeProduct returns a's term in S.
func (t *mobilityTracker) degreeProduct(a Arc) int64 {
	return int64(t.out[a.Source]) * int64(t.in[a.Target])
}

// isZero reports whether n is zero. It counts n if the interval does not tell.
func (t *mobilityTracker) isZero() bool {
	if t.n.low == 0 {
		t.recount()
	}
	return t.n.high == 0
}

// recount makes n exact.
func (t *mobilityTracker) recount() {
	if t.n.low < t.n.high {
		var g Graph
		g.fill(len(t.out), t.chain.arcs)
		n := g.Mobility().Total()
		t.n = interval{n, n}
	}
}

// maxRelativeChange bounds the relative change in n for any move on any graph.
func (t *mobilityTracker) maxRelativeChange() float64 {
	return float64(t.maxChange) / float64(t.global.low)
}

// configure sets acceptBelow and rejectFrom, and chooses between eager and lazy tracking.
func (t *mobilityTracker) configure(tune tuning) {
	t.acceptBelow, t.rejectFrom = 0, prefixRange
	if t.chain.measure == nil && t.maxChange < t.global.low {
		relative := t.maxRelativeChange()
		t.acceptBelow = uint32(prefixRange/(2+relative)) - 1
		t.rejectFrom = min(uint32(prefixRange/(2-relative))+2, prefixRange)
	}
	if t.chain.single || tune.neverEager || !tune.alwaysEager && !t.eagerIsFaster() {
		return
	}
	t.eager, t.acceptBelow = true, 0
	if len(t.out) <= maxBitMatrixNodes && !tune.noBitMatrix {
		t.matrix = newBitMatrix(len(t.out))
		t.matrix.fill(t.chain.arcs)
	}
	t.recount()
}

// eagerIsFaster compares rough costs per move of eager and lazy tracking, in nanoseconds.
func (t *mobilityTracker) eagerIsFaster() bool {
	arcs := float64(len(t.chain.arcs))
	bound := 4 * (float64(t.product)/arcs + 2)
	scan, recount := arcs+2*bound, 500+40*arcs
	eager := scan
	if len(t.out) <= maxBitMatrixNodes {
		inNeighbours := 0.0
		for _, in := range t.in {
			inNeighbours += float64(in) * float64(in) / arcs
		}
		eager = 40 + 2*inNeighbours*float64(len(t.out)/64+1)
	}
	// If C − S is a weak bound, n must be recounted whenever the interval grows too wide.
	lazy := bound / float64(t.n.low) * recount
	if t.constant-t.product > t.n.low/2 {
		lazy = bound / float64(t.n.low) * (scan + recount/10)
	}
	return eager < lazy
}

// changeBound bounds the size of the change in n that m makes.
func (t *mobilityTracker) changeBound(m *move) int64 {
	bound := int64(0)
	for k := range m.size {
		u := m.old[k].Source
		bound += t.degreeProduct(m.old[k]) + t.degreeProduct(m.added(k)) +
			2*(int64(t.out[u])+int64(t.in[u]))
	}
	return bound
}

// productChange returns the change in S that m makes.
func (t *mobilityTracker) productChange(m *move) int64 {
	change := int64(0)
	for k := range m.size {
		change += t.degreeProduct(m.added(k)) - t.degreeProduct(m.old[k])
	}
	return change
}

// exactChange returns the change in n that m would make, as an interval of one value.
func (t *mobilityTracker) exactChange(m *move) interval {
	change := -t.productChange(m)
	if t.matrix != nil {
		change += motifChange(t.matrix, m)
	} else {
		t.neighbours.gather(t.chain, m)
		change += motifChange(&t.neighbours, m)
	}
	return interval{change, change}
}

// compare reports whether change < n·limit. The answer is known only if it is the same
// for every change and n in their intervals, and for every limit from least to most.
func (t *mobilityTracker) compare(change interval, least, most float64) (below, known bool) {
	low, high := float64(max(t.n.low, 1)), float64(t.n.high)
	highest, lowest := float64(change.high), float64(change.low)
	// The outcome is unpredictable, so this uses bit operations instead of branches.
	yes := oneIf(highest < least*low) & oneIf(highest < least*high)
	no := oneIf(lowest >= most*low) & oneIf(lowest >= most*high)
	return yes != 0, yes|no != 0
}

// recordMove updates the tracker for m, which is about to be applied.
func (t *mobilityTracker) recordMove(m *move, change interval) {
	t.n = interval{
		max(t.n.low+change.low, t.global.low),
		min(t.n.high+change.high, t.global.high),
	}
	if !t.stale {
		t.product += t.productChange(m)
		t.n.low = max(t.n.low, t.constant-t.product)
	}
	if t.matrix != nil {
		for k := range m.size {
			t.matrix.flip(m.old[k])
			t.matrix.flip(m.added(k))
		}
	}
}

// recordUnseenMoves widens the interval for moves that were applied without recordMove.
func (t *mobilityTracker) recordUnseenMoves(moves int64) {
	t.stale = true
	if moves > t.global.high/t.maxChange {
		t.n = t.global
		return
	}
	t.n = interval{
		max(t.n.low-moves*t.maxChange, t.global.low),
		min(t.n.high+moves*t.maxChange, t.global.high),
	}
}
