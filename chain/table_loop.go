package chain

import "encoding/binary"

// tableLoopChangeLimit is the relative change in mobility below which a canonical chain
// uses runTableLoop. Most steps can then be decided without computing the change that
// their own move makes.
const tableLoopChangeLimit = 1.0 / 16

// canUseTableLoop reports whether runCanonical and runHold may call runTableLoop.
func (c *Chain) canUseTableLoop() bool {
	hasTable := c.measure != nil && c.measure.table != nil
	plainMatrix := c.set.bits != nil && !c.labelling.complement
	if !hasTable || !plainMatrix {
		return false
	}
	return c.tracker == nil ||
		!c.tracker.eager && c.tracker.maxRelativeChange() < tableLoopChangeLimit
}

// runTableLoop is the fast path for a Table measure. It takes steps for as long as they
// are square swaps that their prefixes alone decide. It stops before any other draw, and
// at step end.
//
// Let w be the ratio of the odds. Hold accepts if u < w, and Canonical accepts if
// u·n'/n < w·(1−u). The margin covers the relative change in n and all rounding.
func (c *Chain) runTableLoop(end int64) {
	margin, canonical := 1e-9, int64(0)
	if c.tracker != nil {
		margin, canonical = margin+c.tracker.maxRelativeChange(), 1
	}
	arcs, set, bits, table := c.arcs, &c.set, c.set.bits, c.measure.table
	pairs, prefixes := c.pairSource.from(c.drawn), c.random.prefixesFrom(c.steps)
	pairs = pairs[:min(int64(len(pairs)), int64(len(prefixes)/2), end-c.steps)]
	var drawn, steps, made int64
	for ; drawn < int64(len(pairs)); drawn++ {
		if c.usePrefetch && (c.drawn+drawn)%prefetchBatch == 0 {
			c.prefetchAhead(pairs[drawn:cap(pairs)])
		}
		p, q := &arcs[pairs[drawn].i], &arcs[pairs[drawn].j]
		if p.Source == q.Target || q.Source == p.Target {
			break
		}
		first, second := Arc{p.Source, q.Target}, Arc{q.Source, p.Target}
		ab, cd := set.bitIndex(p.Source, p.Target), set.bitIndex(q.Source, q.Target)
		ad, cb := set.bitIndex(first.Source, first.Target),
			set.bitIndex(second.Source, second.Target)
		free := int(^(bits[ad/64]>>(ad%64) | bits[cb/64]>>(cb%64)) & 1)

		before, after := table.odds(*p)*table.odds(*q), table.odds(first)*table.odds(second)
		low := float64(binary.LittleEndian.Uint16(prefixes[2*steps:])) / prefixRange
		high := low + 1.0/prefixRange
		yes := oneIf(high*(1+margin)*before < after*(1-float64(canonical)*high))
		no := oneIf(low*(1-margin)*before > after*(1-float64(canonical)*low))
		if free&^(yes|no) != 0 {
			break
		}

		// The rest avoids branches, because the processor cannot predict whether a swap
		// is blocked or whether it is accepted.
		swap := uint64(free & yes)
		bits[ad/64] ^= swap << (ad % 64)
		bits[cb/64] ^= swap << (cb % 64)
		bits[ab/64] ^= swap << (ab % 64)
		bits[cd/64] ^= swap << (cd % 64)
		exchange := (p.Target ^ q.Target) & -uint32(swap)
		p.Target, q.Target = p.Target^exchange, q.Target^exchange
		made += int64(swap)
		steps += int64(free) | (1 - canonical) // a failed draw counts as a step only for Hold
	}
	c.drawn, c.steps, c.accepted = c.drawn+drawn, c.steps+steps, c.accepted+made
	if c.tracker != nil {
		c.tracker.recordUnseenMoves(made)
	}
}
