package chain

import (
	"math/bits"
	"slices"
)

// The mobility is C − S plus a motif count. That count is the sum of twice the bi-fans,
// the feed-forward loops, the mutual pairs and the cycles of three one-way arcs. This
// file computes how a move changes it, one arc at a time.

// A motifGraph is a graph in which arcs can be added and removed temporarily.
type motifGraph interface {
	flip(Arc)
	// gain returns how much the motif count would grow if the absent arc u→v were added:
	//
	//	2·#{w→v, u→x, w→x} + |O(u)∩O(v)| + |I(u)∩I(v)| + |O(u)∩I(v)|
	//	+ (if v→u: 1 − #{u⇒w⇒v}, else: #{v⇒w⇒u}),  where ⇒ is a one-way arc.
	gain(u, v uint32) int64
}

// motifChange returns the change in the motif count that m makes. It leaves g unchanged.
func motifChange(g motifGraph, m *move) int64 {
	change := int64(0)
	for _, a := range m.old[:m.size] {
		g.flip(a)
		change -= g.gain(a.Source, a.Target)
	}
	for k := range m.size {
		change += g.gain(m.old[k].Source, m.to[k])
		g.flip(m.added(k))
	}
	for k := range m.size {
		g.flip(m.added(k))
		g.flip(m.old[k])
	}
	return change
}

const maxBitMatrixNodes = 2048 // nodes

// A bitMatrix is a copy of a small graph's adjacency matrix, by rows and by columns.
type bitMatrix struct {
	words   uint32
	out, in []uint64
}

func newBitMatrix(nodes int) *bitMatrix {
	words := (nodes + 63) / 64
	return &bitMatrix{
		words: uint32(words),
		out:   make([]uint64, nodes*words),
		in:    make([]uint64, nodes*words),
	}
}

func (g *bitMatrix) fill(arcs []Arc) {
	clear(g.out)
	clear(g.in)
	for _, a := range arcs {
		g.flip(a)
	}
}

func (g *bitMatrix) flip(a Arc) {
	g.out[a.Source*g.words+a.Target/64] ^= 1 << (a.Target % 64)
	g.in[a.Target*g.words+a.Source/64] ^= 1 << (a.Source % 64)
}

func (g *bitMatrix) gain(u, v uint32) int64 {
	outU, inU := g.out[u*g.words:][:g.words], g.in[u*g.words:][:g.words]
	outV, inV := g.out[v*g.words:][:g.words], g.in[v*g.words:][:g.words]
	var biFans, feedForward, forward, backward int
	for k := range outU {
		for sources := inV[k]; sources != 0; sources &= sources - 1 {
			w := uint32(64*k + bits.TrailingZeros64(sources))
			for l, targets := range g.out[w*g.words:][:len(outU)] {
				biFans += bits.OnesCount64(targets & outU[l])
			}
		}
		feedForward += bits.OnesCount64(outU[k]&outV[k]) + bits.OnesCount64(inU[k]&inV[k]) +
			bits.OnesCount64(outU[k]&inV[k])
		forward += bits.OnesCount64(outU[k] &^ inU[k] & inV[k] &^ outV[k])
		backward += bits.OnesCount64(outV[k] &^ inV[k] & inU[k] &^ outU[k])
	}
	if outV[u/64]&(1<<(u%64)) != 0 {
		return int64(2*biFans + feedForward + 1 - forward)
	}
	return int64(2*biFans + feedForward + backward)
}

// A neighbourhood lists the neighbours of the nodes in one move. Gathering it takes a
// pass over all arcs, but in return the chain does not have to maintain in-lists.
type neighbourhood struct {
	chain   *Chain
	nodes   [4]uint32
	out, in [4][]uint32
	marked  []uint8 // by label; all zero between calls
}

func (g *neighbourhood) gather(c *Chain, m *move) {
	if g.chain == nil {
		g.chain, g.marked = c, make([]uint8, c.labelling.labels())
	}
	// For a triangle these are its three nodes, one of them twice.
	g.nodes = [4]uint32{m.old[0].Source, m.old[0].Target, m.old[1].Source, m.old[1].Target}
	for k, u := range g.nodes {
		g.out[k], g.in[k] = g.out[k][:0], g.in[k][:0]
		for _, a := range c.row(u) {
			g.out[k] = append(g.out[k], a.Target)
		}
	}
	p, q, r, s := g.nodes[0], g.nodes[1], g.nodes[2], g.nodes[3]
	for _, a := range c.arcs {
		if v := a.Target; v == p || v == q || v == r || v == s {
			k := g.index(v)
			g.in[k] = append(g.in[k], a.Source)
		}
	}
}

func (g *neighbourhood) index(u uint32) int { return slices.Index(g.nodes[:], u) }

func (g *neighbourhood) flip(a Arc) {
	g.chain.set.flip(a.Source, a.Target)
	toggle(&g.out[g.index(a.Source)], a.Target)
	toggle(&g.in[g.index(a.Target)], a.Source)
}

// toggle removes u from the list if it is there, and otherwise appends it.
func toggle(list *[]uint32, u uint32) {
	if at := slices.Index(*list, u); at >= 0 {
		*list = slices.Delete(*list, at, at+1)
	} else {
		*list = append(*list, u)
	}
}

func (g *neighbourhood) gain(u, v uint32) int64 {
	c := g.chain
	outU, inU, inV := g.out[g.index(u)], g.in[g.index(u)], g.in[g.index(v)]
	biFans := g.arcsBetween(inV, outU)
	var feedForward, forward, backward int
	for _, w := range inV {
		feedForward += oneIf(c.has(w, u)) + oneIf(c.has(u, w))
		forward += oneIf(c.has(u, w) && !c.has(w, u) && !c.has(v, w))
	}
	for _, x := range outU {
		feedForward += oneIf(c.has(v, x))
	}
	if c.has(v, u) {
		return 2*biFans + int64(feedForward+1-forward)
	}
	for _, w := range inU {
		backward += oneIf(c.has(v, w) && !c.has(w, v) && !c.has(u, w))
	}
	return 2*biFans + int64(feedForward+backward)
}

// arcsBetween counts the arcs from sources to targets, in O(M) even for two hubs.
func (g *neighbourhood) arcsBetween(sources, targets []uint32) (count int64) {
	c := g.chain
	for _, x := range targets {
		g.marked[x] = 1
	}
	for _, w := range sources {
		// The rows of the move's own nodes do not show the temporary changes.
		if row := c.row(w); len(row) < 4*len(targets) && g.index(w) < 0 {
			for _, a := range row {
				count += int64(g.marked[a.Target])
			}
			continue
		}
		for _, x := range targets {
			count += int64(oneIf(c.has(w, x)))
		}
	}
	for _, x := range targets {
		g.marked[x] = 0
	}
	return count
}
