package chain

import "encoding/binary"

// A canonical step first takes its uniform number u. If the prefix of u (its first 16
// bits) is at least tracker.rejectFrom, no move could be accepted, so none is drawn.
// Otherwise the step draws pairs of arcs until one selects a move, and accepts that move
// when
//
//	u < 1/(1 + (n'/n)/w),  that is, when  n' − n < n·(w·(1−u)/u − 1),
//
// where w = exp(H−H'). The rest of this file reaches the same decision with less work.

func (c *Chain) runCanonical(end int64) {
	for limit := c.drawn + drawsPerRound; c.steps < end && c.drawn < limit; {
		if c.tracker.rejectFrom < prefixRange && c.runByPrefix(end) {
			continue
		}
		if c.useTableLoop {
			c.runTableLoop(end)
			if c.steps == end {
				return
			}
		}
		for failed := 1; !c.drawMove(); failed++ {
			if c.drawn >= limit {
				return
			}
			if failed >= failuresBeforeSkipping && c.set.bits != nil {
				c.skipBlockedDraws()
			}
		}
		if c.decide() {
			c.apply()
			c.accepted++
		}
		c.steps++
	}
}

const failuresBeforeSkipping = 8

// skipBlockedDraws passes over the next draws for as long as an existing arc blocks their swap.
// It is for a graph with few moves, where a step may take a million draws.
func (c *Chain) skipBlockedDraws() {
	arcs, set, bits := c.arcs, &c.set, c.set.bits
	pairs := c.pairSource.from(c.drawn)
	for k, at := range pairs {
		p, q := arcs[at.i], arcs[at.j]
		first, second := set.bitIndex(p.Source, q.Target), set.bitIndex(q.Source, p.Target)
		blocked := (bits[first/64]>>(first%64)|bits[second/64]>>(second%64))&1 != 0
		if !blocked || p.Target == q.Source || q.Target == p.Source {
			c.drawn += int64(k)
			return
		}
	}
	c.drawn += int64(len(pairs))
}

// runByPrefix takes the following steps for as long as their prefixes alone decide them,
// and reports whether there were any such steps. If it reaches its limit on draws, it
// stops just before an accepting step.
func (c *Chain) runByPrefix(end int64) bool {
	t, prefixes := c.tracker, c.random.prefixesFrom(c.steps)
	prefixes = prefixes[:2*min(int64(len(prefixes)/2), end-c.steps)]
	decided, moves := scanPrefixes(prefixes, t.acceptBelow, t.rejectFrom)
	if moves == 0 {
		c.steps += decided
		return decided > 0
	}
	made := c.shuffle(moves, 4*drawsPerRound)
	t.recordUnseenMoves(made)
	if made < moves {
		decided = stepsBeforeMove(prefixes, t.acceptBelow, made)
	}
	c.steps += decided
	return true
}

// scanPrefixes returns how many of the first steps are decided by their prefixes alone,
// and how many of those accept whichever move is drawn.
func scanPrefixes(prefixes []byte, acceptBelow, rejectFrom uint32) (steps, moves int64) {
	if acceptBelow > 0 {
		steps, moves = scanPrefixWords(prefixes, acceptBelow, rejectFrom)
	}
	for prefixes = prefixes[2*steps:]; len(prefixes) >= 2; prefixes = prefixes[2:] {
		prefix := uint32(binary.LittleEndian.Uint16(prefixes))
		if prefix-acceptBelow < rejectFrom-acceptBelow {
			break
		}
		moves += int64((prefix - acceptBelow) >> 31)
		steps++
	}
	return steps, moves
}

// scanPrefixWords is like scanPrefixes, but reads four prefixes at a time as the 16-bit
// lanes of a word, and stops at a word boundary. It requires
// acceptBelow ≤ 2^15 ≤ rejectFrom. The top bit of a prefix then says which limit applies,
// and its other bits are compared with both limits in all lanes at once.
func scanPrefixWords(prefixes []byte, acceptBelow, rejectFrom uint32) (steps, moves int64) {
	const ones, tops = 0x0001000100010001, 0x8000800080008000
	acceptBias := uint64(prefixRange/2-acceptBelow) * ones
	rejectBias := uint64(prefixRange-rejectFrom) * ones
	// Each lane holds a count. A substream's buffer is too short for their sum to overflow.
	var rejected uint64
	for ; len(prefixes) >= 8; prefixes = prefixes[8:] {
		word := binary.LittleEndian.Uint64(prefixes)
		rest := word &^ tops
		if ((rest+acceptBias)&^word|word&^(rest+rejectBias))&tops != 0 {
			break
		}
		rejected += word & tops >> 15
		steps += 4
	}
	return steps, steps - int64(rejected*ones>>48)
}

// stepsBeforeMove returns the number of steps that come before accepting step number
// moves, counting from zero.
func stepsBeforeMove(prefixes []byte, acceptBelow uint32, moves int64) int64 {
	for step := int64(0); ; step++ {
		if uint32(binary.LittleEndian.Uint16(prefixes[2*step:])) < acceptBelow {
			if moves == 0 {
				return step
			}
			moves--
		}
	}
}

// decide reports whether this step accepts c.move, and if so records the move in the
// tracker.
//
// It computes only as much as the decision needs: first the prefix of u and a bound on
// n' − n, then u, then n' − n, and last n. Rounding is monotonic, so a decision that
// holds at both ends of these ranges also holds for the exact values.
func (c *Chain) decide() bool {
	t, m := c.tracker, &c.move
	w := 1.0
	if c.measure != nil {
		w = c.measure.ratio(m)
	}
	bound := t.changeBound(m)
	change := interval{-bound, bound}
	uLow, uHigh := c.random.bounds(c.steps)
	accept, known := t.compare(change, growthLimit(w, uHigh), growthLimit(w, uLow))
	if t.eager && (accept || !known) {
		change = t.exactChange(m)
		accept, known = t.compare(change, growthLimit(w, uHigh), growthLimit(w, uLow))
	}
	if !known {
		exact := growthLimit(w, c.random.uniform(c.steps))
		accept, known = t.compare(change, exact, exact)
		if !known && !t.eager {
			change = t.exactChange(m)
			accept, known = t.compare(change, exact, exact)
		}
		if !known {
			t.recount()
			accept, _ = t.compare(change, exact, exact)
		}
	}
	if accept {
		t.recordMove(m, change)
	}
	return accept
}

// growthLimit returns the relative growth in mobility below which a move is accepted.
func growthLimit(w, u float64) float64 { return w*(1-u)/u - 1 }
