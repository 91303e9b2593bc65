package chain

import "slices"

// A move gives new targets to a few arcs: two in a square swap, three in a
// triangle reversal, four when two mutual pairs swap.
type move struct {
	size int
	at   [4]uint32 // positions in Chain.arcs
	old  [4]Arc
	to   [4]uint32
}

func (m *move) added(k int) Arc { return Arc{m.old[k].Source, m.to[k]} }

// nextPair takes the next draw.
func (c *Chain) nextPair() (i, j uint32) {
	pairs := c.picker.from(c.drawn)
	if c.drawn%batch == 0 && c.looksAhead {
		c.lookAhead(pairs[:cap(pairs)])
	}
	c.drawn++
	return pairs[0].i, pairs[0].j
}

// draw draws one ordered pair of arcs, and reports whether it names a move,
// which it leaves in c.move. Exactly two pairs name each move.
func (c *Chain) draw() bool { return c.name(c.nextPair()) }

func (c *Chain) name(i, j uint32) bool {
	p, q := c.arcs[i], c.arcs[j]
	if p.Target == q.Source || q.Target == p.Source {
		return c.nameTriangle(i, j)
	}
	// With a shared source or target, one of the new arcs exists already.
	if c.set.has(p.Source, q.Target) || c.set.has(q.Source, p.Target) {
		return false
	}
	m := &c.move
	m.size = 2
	m.at[0], m.old[0], m.to[0] = i, p, q.Target
	m.at[1], m.old[1], m.to[1] = j, q, p.Target
	return true
}

// nameTriangle takes two arcs that form a path, in either order. They name a
// triangle only if they meet at its lowest node.
func (c *Chain) nameTriangle(i, j uint32) bool {
	if c.arcs[i].Target != c.arcs[j].Source {
		i, j = j, i
	}
	x, low, y := c.arcs[i].Source, c.arcs[i].Target, c.arcs[j].Target
	if low > x || low > y || !c.has(y, x) || c.set.has(low, x) || c.set.has(y, low) || c.set.has(x, y) {
		return false
	}
	c.move = move{
		size: 3,
		at:   [4]uint32{i, j, c.position(y, x)},
		old:  [4]Arc{{x, low}, {low, y}, {y, x}},
		to:   [4]uint32{y, x, low},
	}
	return true
}

// position returns where in c.arcs the existing arc u→v is.
func (c *Chain) position(u, v uint32) uint32 {
	return c.first[u] + uint32(slices.Index(c.row(u), Arc{u, v}))
}

// apply makes c.move.
func (c *Chain) apply() {
	m := &c.move
	for k := range m.size {
		c.set.flip(m.old[k].Source, m.old[k].Target)
		c.set.flip(m.old[k].Source, m.to[k])
		c.arcs[m.at[k]].Target = m.to[k]
	}
}
