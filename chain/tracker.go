package chain

import (
	"math"
	"math/bits"
	"slices"
)

// A span is a closed range that holds an integer.
type span struct{ low, high int64 }

// A tracker keeps a canonical chain's mobility n within a span: exactly when it
// is eager, and otherwise as loosely as decisions allow. With C a constant of
// the degrees and S the sum of out(u)·in(v) over arcs, C − S ≤ n ≤ M(M−1)/2.
type tracker struct {
	chain   *Chain
	out, in []uint32 // degrees, by label

	n        span
	always   span  // holds n for every graph with these degrees
	widest   int64 // no move changes n by more
	constant int64 // C
	product  int64 // S, unless stale
	stale    bool  // moves were made unseen

	// A step whose lead is below floor accepts any move, and one whose lead is at
	// least ceiling none. The ceiling decides which steps draw, so it is part of
	// the chain's definition and follows from the degrees and the measure alone.
	floor, ceiling uint32

	eager  bool
	mirror *mirror // when eager on few nodes
	near   neighbourhood
}

func newTracker(c *Chain) *tracker {
	t := &tracker{chain: c, out: large[uint32](len(c.frame.node)), in: large[uint32](len(c.frame.node))}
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
	t.always = span{max(0, t.constant-largestProduct(t.out, t.in)), m * (m - 1) / 2}
	t.widest = 6 * min(maxOut*maxIn+maxOut+maxIn, math.MaxInt64/8)
	t.reset()
	return t
}

// largestProduct bounds S from the degrees, by the least of three bounds: stubs
// paired in order of degree, and each source, or each target, joined to the
// largest partners there are.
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
		if usedOut += stubs; usedOut == uint64(out[u]) {
			u, usedOut = u+1, 0
		}
		if usedIn += stubs; usedIn == uint64(in[v]) {
			v, usedIn = v+1, 0
		}
	}
	return int64(paired)
}

// greedyProduct takes degrees in descending order. Its result is at most M².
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

// reset forgets what was known of earlier graphs.
func (t *tracker) reset() {
	t.product, t.stale = 0, false
	for _, a := range t.chain.arcs {
		t.product += t.weight(a)
	}
	t.n = span{max(t.always.low, t.constant-t.product), t.always.high}
	if t.mirror != nil {
		t.mirror.fill(t.chain.arcs)
	}
	if t.eager {
		t.recount()
	}
}

func (t *tracker) weight(a Arc) int64 { return int64(t.out[a.Source]) * int64(t.in[a.Target]) }

func (t *tracker) isZero() bool {
	if t.n.low == 0 {
		t.recount()
	}
	return t.n.high == 0
}

// recount makes n exact.
func (t *tracker) recount() {
	if t.n.low < t.n.high {
		var g Graph
		g.fill(len(t.out), t.chain.arcs)
		n := g.Mobility().Total()
		t.n = span{n, n}
	}
}

// drift bounds the relative change in n of any move on any graph.
func (t *tracker) drift() float64 { return float64(t.widest) / float64(t.always.low) }

// plan sets the limits on leads, and chooses between eager and lazy tracking.
func (t *tracker) plan(tune tuning) {
	t.floor, t.ceiling = 0, leadRange
	if t.chain.weigher == nil && t.widest < t.always.low {
		drift := t.drift()
		t.floor = uint32(leadRange/(2+drift)) - 1
		t.ceiling = min(uint32(leadRange/(2-drift))+2, leadRange)
	}
	if t.chain.single || tune.neverEager || !tune.alwaysEager && !t.eagerIsFaster() {
		return
	}
	t.eager, t.floor = true, 0
	if len(t.out) <= mirrorLimit && !tune.noMirror {
		t.mirror = newMirror(len(t.out))
		t.mirror.fill(t.chain.arcs)
	}
	t.recount()
}

// eagerIsFaster compares rough costs per move, in nanoseconds.
func (t *tracker) eagerIsFaster() bool {
	arcs := float64(len(t.chain.arcs))
	reach := 4 * (float64(t.product)/arcs + 2)
	scan, recount := arcs+2*reach, 500+40*arcs
	eager := scan
	if len(t.out) <= mirrorLimit {
		inNeighbours := 0.0
		for _, in := range t.in {
			inNeighbours += float64(in) * float64(in) / arcs
		}
		eager = 40 + 2*inNeighbours*float64(len(t.out)/64+1)
	}
	// Where C − S says little, n needs counting whenever the span has worn out.
	lazy := reach / float64(t.n.low) * recount
	if t.constant-t.product > t.n.low/2 {
		lazy = reach / float64(t.n.low) * (scan + recount/10)
	}
	return eager < lazy
}

// reach bounds the change in n that m makes.
func (t *tracker) reach(m *move) int64 {
	reach := int64(0)
	for k := range m.size {
		u := m.old[k].Source
		reach += t.weight(m.old[k]) + t.weight(m.added(k)) + 2*(int64(t.out[u])+int64(t.in[u]))
	}
	return reach
}

// productChange returns the change in S that m makes.
func (t *tracker) productChange(m *move) int64 {
	change := int64(0)
	for k := range m.size {
		change += t.weight(m.added(k)) - t.weight(m.old[k])
	}
	return change
}

// change returns the exact change in n that m would make.
func (t *tracker) change(m *move) span {
	change := -t.productChange(m)
	if t.mirror != nil {
		change += motifChange(t.mirror, m)
	} else {
		t.near.gather(t.chain, m)
		change += motifChange(&t.near, m)
	}
	return span{change, change}
}

// compare decides whether change < n·room, if every value within the spans, and
// every room from least to most, gives the same answer.
func (t *tracker) compare(change span, least, most float64) (below, known bool) {
	low, high := float64(max(t.n.low, 1)), float64(t.n.high)
	highest, lowest := float64(change.high), float64(change.low)
	// Which way it goes is a coin toss, so these are bits and not branches.
	yes := oneIf(highest < least*low) & oneIf(highest < least*high)
	no := oneIf(lowest >= most*low) & oneIf(lowest >= most*high)
	return yes != 0, yes|no != 0
}

// follow notes that m is about to be made.
func (t *tracker) follow(m *move, change span) {
	t.n = span{max(t.n.low+change.low, t.always.low), min(t.n.high+change.high, t.always.high)}
	if !t.stale {
		t.product += t.productChange(m)
		t.n.low = max(t.n.low, t.constant-t.product)
	}
	if t.mirror != nil {
		for k := range m.size {
			t.mirror.flip(m.old[k])
			t.mirror.flip(m.added(k))
		}
	}
}

// widen notes that some moves were made unseen.
func (t *tracker) widen(moves int64) {
	t.stale = true
	if moves > t.always.high/t.widest {
		t.n = t.always
		return
	}
	t.n = span{max(t.n.low-moves*t.widest, t.always.low), min(t.n.high+moves*t.widest, t.always.high)}
}
