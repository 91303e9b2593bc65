package chain

import (
	"context"
	"fmt"
)

// A Chain is a random walk over the graphs that share its first graph's
// degrees. It is not safe for concurrent use.
type Chain struct {
	kernel     Kernel
	model      Model
	start      *Graph
	single     bool
	portable   bool // use no assembly
	looksAhead bool
	inBulk     bool // use runWeighted

	frame frame
	// arcs are in labels. Row u is arcs[first[u]:first[u+1]], and moves change
	// only targets. An undirected chain holds each edge once, in no rows.
	arcs  []Arc
	first []uint32
	set   arcSet
	marks []uint16 // by label, for Missing

	random random
	picker picker

	steps, accepted int64
	drawn           int64 // words taken from the pair tape

	move    move     // the move under consideration
	weigher *weigher // nil for the uniform measure
	tracker *tracker // canonical kernel only
	detour  *detour  // KeepMutual only
}

// tuning overrides choices that affect speed alone, so that tests can show it.
type tuning struct{ alwaysHash, alwaysEager, neverEager, noMirror, portable, lookAhead bool }

// New returns a chain that starts at g. The caller must not change g, or a
// Table given as the measure, while the chain is in use.
func New(g *Graph, o Options) (*Chain, error) { return newChain(g, o, tuning{}) }

func newChain(g *Graph, o Options, t tuning) (*Chain, error) {
	if err := o.check(g); err != nil {
		return nil, err
	}
	c := &Chain{kernel: o.Kernel, model: o.Model, start: g, portable: t.portable, frame: newFrame(g, o.Model)}
	c.random.seed(o.Seed, o.Label)
	c.arcs = c.frame.arcs(g)
	c.picker.resize(len(c.arcs))
	c.first = make([]uint32, c.frame.labels()+1)
	for _, a := range c.arcs {
		c.first[a.Source+1]++
	}
	for u := range c.frame.labels() {
		c.first[u+1] += c.first[u]
	}
	if o.Measure != nil {
		c.weigher = newWeigher(c, o.Measure)
	}

	mobility := newTracker(c)
	c.single = mobility.isZero()
	switch {
	case o.Kernel == Canonical:
		c.tracker = mobility
		mobility.plan(t)
	case o.Model == Undirected:
		c.arcs = edgesOf(c.arcs)
	case o.Model == KeepMutual:
		c.detour = &detour{excess: make([]int32, c.frame.labels())}
	}
	c.set = newArcSet(&c.frame, len(c.arcs), t.alwaysHash)
	c.looksAhead, c.inBulk = t.lookAhead || c.outgrowsCache(), c.weighsInBulk()
	c.fillSet(c.arcs)
	c.Branch(o.Stream)
	return c, nil
}

// Run takes the given number of steps. If ctx ends first it returns ctx's
// error, promptly even on a graph where one step is slow; Steps then tells how
// far it came, and a later Run carries on as if there had been no break.
func (c *Chain) Run(ctx context.Context, steps int64) error {
	end := c.steps + steps
	if end < c.steps {
		return fmt.Errorf("chain: cannot take %d steps after %d", steps, c.steps)
	}
	if c.single {
		c.steps = end
	}
	for c.steps < end {
		if err := ctx.Err(); err != nil {
			return err
		}
		// Each case does a bounded amount of work.
		switch {
		case c.kernel == Canonical:
			c.runCanonical(end)
		case c.kernel == AcceptAll:
			c.steps += c.shuffle(end-c.steps, drawsPerRound)
		case c.model == Undirected:
			c.runUndirected(min(end, c.steps+drawsPerRound))
		case c.model == KeepMutual:
			c.runKeepMutual(min(end, c.steps+drawsPerRound))
		default:
			c.runHold(min(end, c.steps+drawsPerRound))
		}
	}
	return nil
}

// drawsPerRound bounds the work between two looks at the context.
const drawsPerRound = 1 << 13

func (c *Chain) runHold(end int64) {
	if c.weigher == nil {
		c.shuffle(end-c.steps, end-c.steps)
		c.steps = c.drawn
		return
	}
	for ; c.steps < end; c.steps++ {
		if c.inBulk {
			if c.runWeighted(end); c.steps == end {
				return
			}
		}
		if c.draw() && c.metropolis() {
			c.apply()
			c.accepted++
		}
	}
}

// metropolis decides on the move that the latest draw named.
func (c *Chain) metropolis() bool {
	return c.weigher == nil || c.random.below(c.drawn-1, c.weigher.ratio(&c.move))
}

// Steps returns the number of steps taken.
func (c *Chain) Steps() int64 { return c.steps }

// Accepted returns the number of steps that made a move.
func (c *Chain) Accepted() int64 { return c.accepted }

// Single reports that no move applies: only one graph has these degrees.
func (c *Chain) Single() bool { return c.single }

// Branch keeps the current graph, switches to another stream as Options.Stream
// would, and counts steps from zero again.
func (c *Chain) Branch(stream uint64) {
	c.random.useStream(stream % maxStreams)
	c.random.mount(&c.picker.tape, pairTape)
	c.picker.rewind()
	if c.detour != nil {
		c.random.mount(&c.detour.choices, choiceTape)
	}
	c.steps, c.accepted, c.drawn = 0, 0, 0
}

func (c *Chain) row(u uint32) []Arc { return c.arcs[c.first[u]:c.first[u+1]] }

// has reports whether u→v is among c.arcs, for any two labels.
func (c *Chain) has(u, v uint32) bool { return c.frame.fits(u, v) && c.set.has(u, v) }

// fillSet adds arcs to the set. It reports false if one is there already.
func (c *Chain) fillSet(arcs []Arc) bool {
	for k, a := range arcs {
		if k%batch == 0 && c.looksAhead {
			c.set.prefetch(arcs[min(k+arcsAhead, len(arcs)):min(k+arcsAhead+batch, len(arcs))])
		}
		if c.set.has(a.Source, a.Target) {
			return false
		}
		c.set.flip(a.Source, a.Target)
	}
	return true
}
