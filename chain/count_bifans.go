package chain

import (
	"math"
	"math/bits"
	"slices"
)

// A biFanCounter counts bi-fans. Two sources with c shared targets form c(c−1)/2 bi-fans,
// and so do two targets with c shared sources. The counter has two methods, bit slicing
// and counting wedges, and uses the one that is cheaper for the degrees.
type biFanCounter struct {
	total int64

	planned    bool
	sides      [2]biFanSide // sources, targets
	slicedSide int          // the side that countSliced uses, or −1 to use countWedges
	words      []uint64     // by node: which of the current 64 nodes are its neighbours
	ranges     []seenRange
}

// A biFanSide holds the nodes in one of their two roles, as sources or as targets.
type biFanSide struct {
	arcs  *lists
	order degreeOrder

	// The remaining fields are used only by countWedges.
	nodes  []wedgeList
	seen   []uint32 // laid out as arcs.items: the ranks of visited neighbours
	shared []uint32 // by rank: base plus the wedges from the current node
	base   uint32
}

type seenRange struct{ start, end uint32 }

// A wedgeList locates a node's visited neighbours, which are seen[open:end]. Entries are
// appended even before the node itself is visited. Until then open is greater than any
// end, so the list reads as empty.
type wedgeList struct{ open, end uint32 }

func (f *biFanCounter) count(g *Graph) {
	f.sides[0].arcs, f.sides[1].arcs = &g.out, &g.in
	if !f.planned {
		f.plan(g)
	}
	if f.slicedSide >= 0 {
		f.total = f.countSliced(&f.sides[f.slicedSide], g.Nodes())
	} else {
		f.total = f.countWedges(g.Nodes())
	}
}

// plan chooses the cheaper method. One unit of cost is about the time to add one word.
func (f *biFanCounter) plan(g *Graph) {
	const wedgeCostPerArc, sliceCostPerList = 24, 16
	var least int64
	for u := range uint32(g.Nodes()) {
		for _, v := range g.Out(u) {
			least += wedgeCostPerArc + int64(min(g.out.lengthOf(u), g.in.lengthOf(v)))
		}
	}
	f.slicedSide, f.planned = -1, true
	for i := range f.sides {
		side := &f.sides[i]
		side.order.sort(g.Nodes(), side.arcs.lengthOf)
		var cost int64
		for rank, u := range side.order.nodes {
			cost += int64(rank/64+1) * (sliceCostPerList + int64(side.arcs.lengthOf(u)))
		}
		if cost <= least {
			f.slicedSide, least = i, cost
		}
	}
}

// alternatingPaths returns the number of paths w→v←u→x, which are three arcs of a bi-fan
// whether or not the fourth exists. That is the sum of (out(u)−1)(in(v)−1) over the arcs
// u→v. It must be called after count.
func (f *biFanCounter) alternatingPaths() (total int64) {
	side, other := &f.sides[0], &f.sides[1]
	if len(other.order.nodes) < len(side.order.nodes) {
		side, other = other, side
	}
	first := other.arcs.first
	for _, u := range side.order.nodes {
		list, degrees := side.arcs.of(u), uint32(0)
		for _, v := range list {
			degrees += first[int(v)+1] - first[v]
		}
		total += int64(len(list)-1) * (int64(degrees) - int64(len(list)))
	}
	return total
}

// countSliced compares each node with the 64 nodes of largest degree at once, then with
// the next 64, and so on.
func (f *biFanCounter) countSliced(side *biFanSide, nodes int) (total int64) {
	f.words = zeroed(f.words, nodes)
	words := f.words
	for rest := side.order.nodes; len(rest) > 0; {
		var group []uint32
		group, rest = rest[:min(64, len(rest))], rest[min(64, len(rest)):]
		for i, u := range group {
			list, bit := side.arcs.of(u), uint64(1)<<i
			total += sharedPairs(words, list)
			for _, v := range list {
				words[v] |= bit
			}
		}
		if len(rest) == 0 {
			break
		}
		for _, u := range rest {
			total += sharedPairs(words, side.arcs.of(u))
		}
		for _, u := range group {
			for _, v := range side.arcs.of(u) {
				words[v] = 0
			}
		}
	}
	return total
}

// sharedPairs returns the sum of c(c−1)/2 over the 64 bit positions, where c is the
// number of listed words that have that bit set. The 64 counts are bit-sliced: planes[i]
// holds bit i of each. They are summed by Harley–Seal carry-save adders.
func sharedPairs(words []uint64, list []uint32) int64 {
	var planes [32]uint64
	var ones, twos, fours, eights uint64
	used := 4
	for ; len(list) >= 8; list = list[8:] {
		var twosA, twosB, foursA, foursB, carry uint64
		ones, twosA = addBits(ones, words[list[0]], words[list[1]])
		ones, twosB = addBits(ones, words[list[2]], words[list[3]])
		twos, foursA = addBits(twos, twosA, twosB)
		ones, twosA = addBits(ones, words[list[4]], words[list[5]])
		ones, twosB = addBits(ones, words[list[6]], words[list[7]])
		twos, foursB = addBits(twos, twosA, twosB)
		fours, carry = addBits(fours, foursA, foursB)
		eights, carry = eights^carry, eights&carry
		planes[4], carry = planes[4]^carry, planes[4]&carry
		planes[5], carry = planes[5]^carry, planes[5]&carry
		for i := 6; carry != 0; i++ {
			planes[i], carry = planes[i]^carry, planes[i]&carry
			used = max(used, i+1)
		}
	}
	// At most seven words are left, so each count carries into eights at most once.
	var last uint64
	for _, v := range list {
		carry := words[v]
		ones, carry = ones^carry, ones&carry
		twos, carry = twos^carry, twos&carry
		fours, carry = fours^carry, fours&carry
		last |= carry
	}
	eights, last = eights^last, eights&last
	for i := 4; last != 0; i++ {
		planes[i], last = planes[i]^last, planes[i]&last
		used = max(used, i+1)
	}

	// Plane i adds 2^i(2^i−1)/2 for each set bit, and 2^(i+j) for each set bit that it
	// shares with plane j.
	total := popCount(twos) + 2*popCount(twos&ones)
	if fours|eights != 0 {
		total += 6*popCount(fours) + 4*popCount(fours&ones) + 8*popCount(fours&twos) +
			28*popCount(eights) + 8*popCount(eights&ones) + 16*popCount(eights&twos) +
			32*popCount(eights&fours)
	}
	if used == 4 && planes[4]|planes[5] == 0 {
		return total
	}
	planes[0], planes[1], planes[2], planes[3] = ones, twos, fours, eights
	for i := 4; i < max(used, 6); i++ {
		total += popCount(planes[i]) * (1<<i - 1) << (i - 1)
		for j, lower := range planes[:i] {
			total += popCount(planes[i]&lower) << (i + j)
		}
	}
	return total
}

// addBits is a full adder at each of 64 positions.
func addBits(a, b, c uint64) (sum, carry uint64) {
	odd := b ^ c
	return a ^ odd, b&c | a&odd
}

func popCount(word uint64) int64 { return int64(bits.OnesCount64(word)) }

// countWedges uses the method of Chiba and Nishizeki (1985), which takes O(M^1.5) time.
// It visits sources and targets together in order of increasing degree, and finds each
// bi-fan at the last of its four nodes.
func (f *biFanCounter) countWedges(nodes int) (total int64) {
	for i := range f.sides {
		side := &f.sides[i]
		side.nodes = zeroed(side.nodes, nodes)
		for u := range side.nodes {
			side.nodes[u] = wedgeList{open: math.MaxUint32, end: side.arcs.first[u]}
		}
		side.seen = resized(side.seen, len(side.arcs.items))
		side.shared, side.base = zeroed(side.shared, len(side.order.nodes)), 0
	}
	sources, targets := &f.sides[0], &f.sides[1]
	s, t := len(sources.order.nodes)-1, len(targets.order.nodes)-1
	for s >= 0 || t >= 0 {
		if t < 0 || s >= 0 && sources.degreeAt(s) <= targets.degreeAt(t) {
			total += f.visit(sources, targets, s)
			s--
		} else {
			total += f.visit(targets, sources, t)
			t--
		}
	}
	return total
}

func (s *biFanSide) degreeAt(rank int) uint32 { return s.arcs.lengthOf(s.order.nodes[rank]) }

// visit counts the bi-fans that a node forms with visited nodes.
func (f *biFanCounter) visit(side, other *biFanSide, rank int) (total int64) {
	u := side.order.nodes[rank]
	list := side.arcs.of(u)
	side.nodes[u].open = side.arcs.first[u]

	// Finding all the lists before reading any lets their cache misses overlap.
	f.ranges = slices.Grow(f.ranges[:0], len(list))[:len(list)]
	ranges, found, seen := f.ranges, 0, other.seen
	for _, v := range list {
		node := &other.nodes[v]
		ranges[found] = seenRange{node.open, node.end}
		found += oneIf(node.open < node.end)
		seen[node.end] = uint32(rank)
		node.end++
	}

	// Raising base above every stored count resets them all to zero.
	shared, base := side.shared, side.base
	side.base += uint32(len(list))
	for _, r := range ranges[:found] {
		for _, w := range seen[r.start:r.end] {
			wedges := max(shared[w], base)
			shared[w] = wedges + 1
			total += int64(wedges - base)
		}
	}
	return total
}
