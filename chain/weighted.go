package chain

import "encoding/binary"

// widestDrift is the relative change in mobility up to which a weighted
// canonical step is mostly decided without looking at the move's own.
const widestDrift = 1.0 / 16

// weighsInBulk reports whether runWeighted can serve the chain.
func (c *Chain) weighsInBulk() bool {
	return c.weigher != nil && c.weigher.table != nil && c.set.bits != nil && !c.frame.complement && c.model <= FreeLoops &&
		(c.tracker == nil || !c.tracker.eager && c.tracker.drift() < widestDrift)
}

// runWeighted takes steps under a Table for as long as they are square swaps
// that their leads alone decide. It stops before any other draw, and at end.
//
// With w the ratio of the odds, hold accepts if u < w, and canonical if
// u·n'/n < w·(1−u). The margin covers the drift in n and all rounding.
func (c *Chain) runWeighted(end int64) {
	margin, canonical := 1e-9, int64(0)
	if c.tracker != nil {
		margin, canonical = margin+c.tracker.drift(), 1
	}
	arcs, set, bits, table := c.arcs, &c.set, c.set.bits, c.weigher.table
	pairs, leads := c.picker.from(c.drawn), c.random.leadsFrom(c.steps)
	pairs = pairs[:min(int64(len(pairs)), int64(len(leads)/2), end-c.steps)]
	var drawn, steps, made int64
	for ; drawn < int64(len(pairs)); drawn++ {
		if c.looksAhead && (c.drawn+drawn)%batch == 0 {
			c.lookAhead(pairs[drawn:cap(pairs)])
		}
		p, q := &arcs[pairs[drawn].i], &arcs[pairs[drawn].j]
		if p.Source == q.Target || q.Source == p.Target {
			break
		}
		first, second := Arc{p.Source, q.Target}, Arc{q.Source, p.Target}
		ab, cd := set.bit(p.Source, p.Target), set.bit(q.Source, q.Target)
		ad, cb := set.bit(first.Source, first.Target), set.bit(second.Source, second.Target)
		free := int(^(bits[ad/64]>>(ad%64) | bits[cb/64]>>(cb%64)) & 1)

		before, after := table.odds(*p)*table.odds(*q), table.odds(first)*table.odds(second)
		low := float64(binary.LittleEndian.Uint16(leads[2*steps:])) / leadRange
		high := low + 1.0/leadRange
		yes := oneIf(high*(1+margin)*before < after*(1-float64(canonical)*high))
		no := oneIf(low*(1-margin)*before > after*(1-float64(canonical)*low))
		if free&^(yes|no) != 0 {
			break
		}

		// No branch below, as neither the block nor the decision can be predicted.
		swap := uint64(free & yes)
		bits[ad/64] ^= swap << (ad % 64)
		bits[cb/64] ^= swap << (cb % 64)
		bits[ab/64] ^= swap << (ab % 64)
		bits[cd/64] ^= swap << (cd % 64)
		exchange := (p.Target ^ q.Target) & -uint32(swap)
		p.Target, q.Target = p.Target^exchange, q.Target^exchange
		made += int64(swap)
		steps += int64(free) | (1 - canonical) // a failed draw is a step of hold alone
	}
	c.drawn, c.steps, c.accepted = c.drawn+drawn, c.steps+steps, c.accepted+made
	if c.tracker != nil {
		c.tracker.widen(made)
	}
}
