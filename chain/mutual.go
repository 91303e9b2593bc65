package chain

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// A KeepMutual step is one of two reversible kinds, chosen at random.
//
// Most steps swap one-way arcs with one-way arcs, or mutual pairs with mutual pairs.
// Those swaps alone do not connect every ensemble, so the other steps are excursions. An
// excursion runs the plain hold chain, with a random cap on its length. It is accepted
// when it first returns to the ensemble, and undone if it reaches the cap first. Apart
// from the measure, each path is as likely backwards as forwards.
const (
	stepsPerExcursion = 8
	minExcursionCap   = 8  // draws; the cap then doubles with probability 1/4 each time
	maxDoublings      = 16 // bounds the time and memory of one step
)

// An excursionState tracks how far an excursion has moved from the ensemble.
type excursionState struct {
	excess     []int32 // by label: its mutual partners minus the number it should have
	mismatched int     // the number of labels whose excess is not zero
	moves      []move  // the moves so far, kept so that they can be undone
	choices    substream
}

func (c *Chain) runKeepMutual(end int64) {
	for ; c.steps < end; c.steps++ {
		var moved bool
		word := binary.LittleEndian.Uint64(c.excursion.choices.from(8 * uint64(c.steps)))
		if word%stepsPerExcursion == 0 {
			moved = c.runExcursion(
				minExcursionCap << min(bits.LeadingZeros64(word)/2, maxDoublings))
		} else {
			moved = c.findPreservingMove(c.nextPair()) && c.metropolis()
			if moved {
				c.apply()
			}
		}
		c.accepted += int64(oneIf(moved))
	}
}

func (c *Chain) isMutual(a Arc) bool { return c.has(a.Target, a.Source) }

// findPreservingMove is like findMove, but selects only moves that keep each node's
// number of mutual partners. Two mutual pairs are swapped as a whole.
func (c *Chain) findPreservingMove(i, j uint32) bool {
	if !c.findMove(i, j) {
		return false
	}
	m := &c.move
	if m.size == 3 {
		return true
	}
	p, q := m.old[0], m.old[1]
	if c.isMutual(m.added(0)) || c.isMutual(m.added(1)) || c.isMutual(p) != c.isMutual(q) {
		return false
	}
	if c.isMutual(p) {
		m.size = 4
		m.at[2], m.old[2], m.to[2] =
			c.position(p.Target, p.Source), Arc{p.Target, p.Source}, q.Source
		m.at[3], m.old[3], m.to[3] =
			c.position(q.Target, q.Source), Arc{q.Target, q.Source}, p.Source
	}
	return true
}

// runExcursion runs an excursion of at most the given number of draws. It reports whether
// the excursion made a move and returned to the ensemble.
func (c *Chain) runExcursion(draws int) bool {
	e := c.excursion
	e.moves = e.moves[:0]
	for range draws {
		if c.drawMove() && c.metropolis() {
			e.moves = append(e.moves, c.move)
			c.applyInExcursion()
		}
		if e.mismatched == 0 {
			return len(e.moves) > 0
		}
	}
	for _, m := range slices.Backward(e.moves) {
		for k := range m.size {
			m.old[k].Target, m.to[k] = m.to[k], m.old[k].Target
		}
		c.move = m
		c.applyInExcursion()
	}
	return false
}

// applyInExcursion applies c.move and records the mutual partners gained and lost.
func (c *Chain) applyInExcursion() {
	if m := &c.move; m.size == 2 { // a triangle reversal touches no mutual pair
		for k := range m.size {
			if c.isMutual(m.old[k]) {
				c.excursion.addPartners(m.old[k], -1)
			}
			if c.isMutual(m.added(k)) {
				c.excursion.addPartners(m.added(k), 1)
			}
		}
	}
	c.apply()
}

func (e *excursionState) addPartners(pair Arc, partners int32) {
	for _, u := range [...]uint32{pair.Source, pair.Target} {
		e.mismatched += oneIf(e.excess[u] == 0)
		e.excess[u] += partners
		e.mismatched -= oneIf(e.excess[u] == 0)
	}
}
