package chain

import (
	"math"
	"math/bits"
)

// A link says how a node is joined to a neighbour.
const (
	linkOut    = 1
	linkIn     = 2
	linkMutual = linkOut | linkIn
)

const (
	class030T = iota
	class030C
	class120D
	class120U
	class120C
	class210
	class300
	closedClasses
)

// A tally is one word that holds a small count for each closed class.
const (
	tallyBits = 64 / closedClasses
	tallyMax  = 1<<tallyBits - 1
)

// triangleTallies[vu][vw][uw] is the tally of a single triangle v, u, w with those three
// links. Each link is seen from the first node in its name.
var triangleTallies = func() (t [4][4][4]uint64) {
	for vu := linkOut; vu <= linkMutual; vu++ {
		for vw := linkOut; vw <= linkMutual; vw++ {
			for uw := linkOut; uw <= linkMutual; uw++ {
				t[vu][vw][uw] = 1 << (tallyBits * closedClass(vu, vw, uw))
			}
		}
	}
	return t
}()

func closedClass(vu, vw, uw int) int {
	arcs := bits.OnesCount(uint(vu<<4 | vw<<2 | uw))
	var source, sink bool // whether some node has only out-arcs, or only in-arcs
	for _, links := range [3]int{vu | vw, reversedLink(vu) | uw, reversedLink(vw | uw)} {
		source = source || links == linkOut
		sink = sink || links == linkIn
	}
	switch {
	case arcs == 6:
		return class300
	case arcs == 5:
		return class210
	case arcs == 3 && source:
		return class030T
	case arcs == 3:
		return class030C
	case source:
		return class120D
	case sink:
		return class120U
	}
	return class120C
}

func reversedLink(link int) int { return link&linkOut<<1 | link>>1 }

// An earlierBlock is part of a node's list of visited neighbours. An entry is four times
// the neighbour's slot, plus the link to it. Unused entries are zero, so a whole block
// can be read without a branch.
type earlierBlock [8]uint32

const earlierBlockLen = uint32(len(earlierBlock{}))

// visited is the stamp of a node that has been visited or does not need to be.
const visited = math.MaxUint32

// A triangleCounter runs the forward algorithm of Schank and Wagner (2005) in O(M^1.5)
// time. Nodes are visited in order of decreasing degree. A triangle is found at its
// second node v, as a visited neighbour that v shares with a later neighbour u.
type triangleCounter struct {
	classes [closedClasses]int64
	mutual  int64

	planned bool
	order   degreeOrder
	nodes   []triangleNode
	stamps  []uint32
	earlier []earlierBlock
	jumps   []uint32    // for each block to scan: how many blocks to skip first, modulo 2^32
	later   [4][]uint32 // by link: a buffer for the later neighbours of v

	// tallies[entry] is what that entry of u's list adds to the counts. It is zero unless
	// v has the same neighbour. Only a node with at least two later neighbours gets a
	// slot, which keeps entries within 32 bits.
	tallies []uint64
}

type triangleNode struct {
	block   uint32 // where its list starts in earlier
	entries uint32
}

func (t *triangleCounter) plan(g *Graph) {
	degree := func(u uint32) uint32 { return g.out.lengthOf(u) + g.in.lengthOf(u) }
	t.order.sort(g.Nodes(), degree)
	t.nodes = zeroed(t.nodes, g.Nodes())
	t.stamps = zeroed(t.stamps, g.Nodes())
	var blocks, longest uint32
	for rank, u := range t.order.nodes {
		t.nodes[u].block = blocks
		blocks += (min(degree(u), uint32(rank)) + earlierBlockLen - 1) / earlierBlockLen
		longest = max(longest, g.out.lengthOf(u), g.in.lengthOf(u))
	}
	t.earlier = zeroed(t.earlier, int(blocks))
	t.jumps = zeroed(t.jumps, int(blocks)+1)
	t.tallies = zeroed(t.tallies, 4*(1+min(len(t.order.nodes), g.Arcs()/2)))
	for link := linkOut; link <= linkMutual; link++ {
		t.later[link] = zeroed(t.later[link], int(longest))
	}
	t.planned = true
}

func (t *triangleCounter) count(g *Graph) {
	if !t.planned {
		t.plan(g)
	}
	t.classes, t.mutual = [closedClasses]int64{}, 0
	clear(t.earlier)
	for u := range t.stamps {
		t.stamps[u] = visited
	}
	for _, u := range t.order.nodes {
		t.stamps[u], t.nodes[u].entries = 0, 0
	}
	slot := uint32(1) // slot zero is reserved for unused entries
	for rank, v := range t.order.nodes {
		t.stamps[v] = visited
		out, in := g.Out(v), g.In(v)
		if int(t.nodes[v].entries) == len(out)+len(in) {
			continue
		}
		var found [4]int
		found[linkOut], found[linkIn], found[linkMutual] = t.findLater(out, in, 2*uint32(rank)+1)
		t.mutual += int64(found[linkMutual])
		takesSlot := found[linkOut]+found[linkIn]+found[linkMutual] >= 2
		for link := linkOut; link <= linkMutual; link++ {
			if found[link] == 0 {
				continue
			}
			later := t.later[link][:found[link]]
			if t.nodes[v].entries > 0 {
				t.mark(v, &triangleTallies[link])
				t.scan(later)
			}
			if takesSlot {
				t.appendEntry(later, slot<<2|uint32(reversedLink(link)))
			}
		}
		t.mark(v, &triangleTallies[0])
		slot += uint32(oneIf(takesSlot))
	}
}

// findLater groups a node's unvisited neighbours by link in t.later, and returns the size
// of each group. stamp must be greater than every stamp used before, and findLater also
// uses stamp+1.
func (t *triangleCounter) findLater(out, in []uint32, stamp uint32) (outOnly, inOnly, mutual int) {
	stamps := t.stamps
	outs, ins, mutuals := t.later[linkOut], t.later[linkIn], t.later[linkMutual]
	for _, u := range in {
		s := stamps[u]
		stamps[u] = max(s, stamp)
		ins[inOnly] = u
		inOnly += oneIf(s < stamp)
	}
	for _, u := range out {
		s := stamps[u]
		outs[outOnly], mutuals[mutual] = u, u
		outOnly += oneIf(s < stamp)
		mutual += oneIf(s == stamp)
	}
	if mutual == 0 {
		return outOnly, inOnly, 0
	}
	for _, u := range mutuals[:mutual] {
		stamps[u]++
	}
	kept := 0
	for _, u := range ins[:inOnly] {
		ins[kept] = u
		kept += oneIf(stamps[u] == stamp)
	}
	return outOnly, kept, mutual
}

// mark sets the tallies of v's visited neighbours, according to v's link to each.
func (t *triangleCounter) mark(v uint32, byLink *[4][4]uint64) {
	node, tallies := t.nodes[v], t.tallies
	list := t.earlier[node.block:]
	set := func(entry uint32) {
		at := int(entry &^ 3)
		*(*[4]uint64)(tallies[at : at+4 : at+4]) = byLink[entry&3]
	}
	for i := range (node.entries + earlierBlockLen - 1) / earlierBlockLen {
		b := &list[i]
		set(b[0])
		set(b[1])
		set(b[2])
		set(b[3])
		set(b[4])
		set(b[5])
		set(b[6])
		set(b[7])
	}
}

// scan counts the triangles formed by the current node, a marked node and a node in
// later. It reads all their lists in one loop, because with a loop for each list the
// processor would mispredict where each one ends.
func (t *triangleCounter) scan(later []uint32) {
	nodes, jumps := t.nodes, t.jumps
	var blocks, next uint32
	for _, u := range later {
		node := nodes[u]
		jumps[blocks] += node.block - next
		length := (node.entries + earlierBlockLen - 1) / earlierBlockLen
		blocks, next = blocks+length, node.block+length
	}
	jumps[blocks], next = 0, 0
	for jumps = jumps[:blocks]; len(jumps) > 0; {
		var tally uint64
		n := min(len(jumps), int(tallyMax/earlierBlockLen))
		tally, next = sumBlocks(t.tallies, t.earlier, jumps[:n], next)
		t.add(tally)
		jumps = jumps[n:]
	}
}

// sumBlocks sums the tallies of one block for each element of jumps, and sets the jumps
// to zero. It returns the sum and the index after the last block read.
func sumBlocks(
	tallies []uint64, blocks []earlierBlock, jumps []uint32, next uint32,
) (uint64, uint32) {
	var tally uint64
	for i, jump := range jumps {
		b := &blocks[next+jump]
		jumps[i], next = 0, next+jump+1
		tally += tallies[b[0]] + tallies[b[1]] + tallies[b[2]] + tallies[b[3]]
		tally += tallies[b[4]] + tallies[b[5]] + tallies[b[6]] + tallies[b[7]]
	}
	return tally, next
}

func (t *triangleCounter) add(tally uint64) {
	for class := range t.classes {
		t.classes[class] += int64(tally & tallyMax)
		tally >>= tallyBits
	}
}

// appendEntry appends entry to the list of each node in later.
func (t *triangleCounter) appendEntry(later []uint32, entry uint32) {
	nodes, earlier := t.nodes, t.earlier
	for _, u := range later {
		node := &nodes[u]
		earlier[node.block+node.entries/earlierBlockLen][node.entries%earlierBlockLen] = entry
		node.entries++
	}
}
