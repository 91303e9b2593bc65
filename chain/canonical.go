package chain

import "encoding/binary"

// One canonical step takes its uniform number u first. If u's lead is at least
// tracker.ceiling no move could be accepted, and none is drawn. Otherwise it
// draws pairs until one names a move, and accepts when
//
//	u < 1/(1 + (n'/n)/w),  that is, when  n' − n < n·(w·(1−u)/u − 1),
//
// where w = exp(H−H'). Everything else here reaches that same decision sooner.

func (c *Chain) runCanonical(end int64) {
	for limit := c.drawn + drawsPerRound; c.steps < end && c.drawn < limit; {
		if c.tracker.ceiling < leadRange && c.runSettled(end) {
			continue
		}
		if c.inBulk {
			if c.runWeighted(end); c.steps == end {
				return
			}
		}
		for !c.draw() {
			if c.drawn >= limit {
				return
			}
		}
		if c.decide() {
			c.apply()
			c.accepted++
		}
		c.steps++
	}
}

// runSettled takes the next steps that their leads alone decide, and reports
// whether there were any. If draws run out it stops before an accepting step.
func (c *Chain) runSettled(end int64) bool {
	t, leads := c.tracker, c.random.leadsFrom(c.steps)
	leads = leads[:2*min(int64(len(leads)/2), end-c.steps)]
	settled, moves := settle(leads, t.floor, t.ceiling)
	if moves == 0 {
		c.steps += settled
		return settled > 0
	}
	made := c.shuffle(moves, 4*drawsPerRound)
	if t.widen(made); made < moves {
		settled = stepsBefore(leads, t.floor, made)
	}
	c.steps += settled
	return true
}

// settle returns how many steps, from the first, their leads alone decide, and
// how many of those accept whatever move is drawn.
func settle(leads []byte, floor, ceiling uint32) (steps, moves int64) {
	if floor > 0 {
		steps, moves = settleInFours(leads, floor, ceiling)
	}
	for leads = leads[2*steps:]; len(leads) >= 2; leads = leads[2:] {
		lead := uint32(binary.LittleEndian.Uint16(leads))
		if lead-floor < ceiling-floor {
			break
		}
		moves += int64((lead - floor) >> 31)
		steps++
	}
	return steps, moves
}

// settleInFours is settle for whole words of four leads. It relies on
// floor ≤ 2^15 ≤ ceiling: the top bit of a lead says which limit it faces, and
// its other bits are compared with both in every lane at once.
func settleInFours(leads []byte, floor, ceiling uint32) (steps, moves int64) {
	const ones, tops = 0x0001000100010001, 0x8000800080008000
	toFloor, toCeiling := uint64(leadRange/2-floor)*ones, uint64(leadRange-ceiling)*ones
	var upper uint64 // a count in each lane; a tape buffer is too short to overflow the sum
	for ; len(leads) >= 8; leads = leads[8:] {
		word := binary.LittleEndian.Uint64(leads)
		rest := word &^ tops
		if ((rest+toFloor)&^word|word&^(rest+toCeiling))&tops != 0 {
			break
		}
		upper += word & tops >> 15
		steps += 4
	}
	return steps, steps - int64(upper*ones>>48)
}

// stepsBefore returns the number of steps before the accepting one that
// follows the given number of moves.
func stepsBefore(leads []byte, floor uint32, moves int64) int64 {
	for step := int64(0); ; step++ {
		if uint32(binary.LittleEndian.Uint16(leads[2*step:])) < floor {
			if moves == 0 {
				return step
			}
			moves--
		}
	}
}

// decide reports whether this step accepts c.move, and if so tells the tracker.
// It learns no more than it needs: u's lead and a bound on n' − n, then u, then
// n' − n, then n. Rounding is monotonic, so a decision that holds at the ends of
// these ranges is the decision that the exact values would give.
func (c *Chain) decide() bool {
	t, m := c.tracker, &c.move
	w := 1.0
	if c.weigher != nil {
		w = c.weigher.ratio(m)
	}
	reach := t.reach(m)
	change := span{-reach, reach}
	uLow, uHigh := c.random.around(c.steps)
	accept, known := t.compare(change, room(w, uHigh), room(w, uLow))
	if t.eager && (accept || !known) {
		change = t.change(m)
		accept, known = t.compare(change, room(w, uHigh), room(w, uLow))
	}
	if !known {
		exact := room(w, c.random.uniform(c.steps))
		accept, known = t.compare(change, exact, exact)
		if !known && !t.eager {
			change = t.change(m)
			accept, known = t.compare(change, exact, exact)
		}
		if !known {
			t.recount()
			accept, _ = t.compare(change, exact, exact)
		}
	}
	if accept {
		t.follow(m, change)
	}
	return accept
}

// room returns the relative growth in mobility below which a move is accepted.
func room(w, u float64) float64 { return w*(1-u)/u - 1 }
