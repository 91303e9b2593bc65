package chain

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// A KeepMutual step is one of two reversible moves, chosen at random.
//
// Most steps swap within a layer: one-way arcs with one-way arcs, mutual pairs
// with mutual pairs. That alone leaves some ensembles in pieces, so the rest
// make an excursion of the plain hold chain, with a random cap on its length.
// It is accepted when it first returns to the ensemble, and undone otherwise.
// Each path is as likely backwards as forwards, up to the measure.
const (
	stepsPerExcursion = 8
	shortestCap       = 8  // draws; the cap then doubles with probability 1/4 each time
	mostDoublings     = 16 // bounds the time and memory of one step
)

// A detour is the state of an excursion.
type detour struct {
	excess  []int32 // each label's mutual partners, less those it should have
	wrong   int     // labels with an excess
	moves   []move
	choices tape
}

func (c *Chain) runKeepMutual(end int64) {
	for ; c.steps < end; c.steps++ {
		var moved bool
		word := binary.LittleEndian.Uint64(c.detour.choices.from(8 * uint64(c.steps)))
		if word%stepsPerExcursion == 0 {
			moved = c.excursion(shortestCap << min(bits.LeadingZeros64(word)/2, mostDoublings))
		} else if moved = c.nameInLayer(c.nextPair()) && c.metropolis(); moved {
			c.apply()
		}
		c.accepted += int64(oneIf(moved))
	}
}

func (c *Chain) mutual(a Arc) bool { return c.has(a.Target, a.Source) }

func (c *Chain) nameInLayer(i, j uint32) bool {
	if !c.name(i, j) {
		return false
	}
	m := &c.move
	if m.size == 3 {
		return true
	}
	p, q := m.old[0], m.old[1]
	if c.mutual(m.added(0)) || c.mutual(m.added(1)) || c.mutual(p) != c.mutual(q) {
		return false
	}
	if c.mutual(p) {
		m.size = 4
		m.at[2], m.old[2], m.to[2] = c.position(p.Target, p.Source), Arc{p.Target, p.Source}, q.Source
		m.at[3], m.old[3], m.to[3] = c.position(q.Target, q.Source), Arc{q.Target, q.Source}, p.Source
	}
	return true
}

// excursion reports whether it moved and came back within the given draws.
func (c *Chain) excursion(draws int) bool {
	d := c.detour
	d.moves = d.moves[:0]
	for range draws {
		if c.draw() && c.metropolis() {
			d.moves = append(d.moves, c.move)
			c.stray()
		}
		if d.wrong == 0 {
			return len(d.moves) > 0
		}
	}
	for _, m := range slices.Backward(d.moves) {
		for k := range m.size {
			m.old[k].Target, m.to[k] = m.to[k], m.old[k].Target
		}
		c.move = m
		c.stray()
	}
	return false
}

// stray makes c.move and counts the mutual partners that it gives and takes.
func (c *Chain) stray() {
	if m := &c.move; m.size == 2 { // a triangle reversal touches no mutual pair
		for k := range m.size {
			if c.mutual(m.old[k]) {
				c.detour.add(m.old[k], -1)
			}
			if c.mutual(m.added(k)) {
				c.detour.add(m.added(k), 1)
			}
		}
	}
	c.apply()
}

func (d *detour) add(pair Arc, partners int32) {
	for _, u := range [...]uint32{pair.Source, pair.Target} {
		d.wrong += oneIf(d.excess[u] == 0)
		d.excess[u] += partners
		d.wrong -= oneIf(d.excess[u] == 0)
	}
}
