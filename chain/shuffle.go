package chain

import (
	"encoding/binary"
	"unsafe"
)

// shuffle applies every move that its draws name, until it has made the given
// number of moves or of draws, and returns the moves made. It equals a loop of
// draw and apply, and is where a uniform chain spends nearly all its time.
func (c *Chain) shuffle(moves, draws int64) int64 {
	made := int64(0)
	for made < moves && draws > 0 {
		// A word makes one move at most, so the inner loops need no other limit.
		words := c.random.pairsFrom(c.drawn)
		count := min(int64(len(words)/8), draws, moves-made)
		if c.set.bits != nil {
			made += c.shuffleMatrix(words[:8*count])
		} else {
			made += c.shuffleHashed(words, int(count))
		}
		c.drawn += count
		draws -= count
	}
	c.accepted += made
	return made
}

func (c *Chain) shuffleMatrix(words []byte) (made int64) {
	for len(words) > 0 {
		used, swaps := swapSquares(words, c.arcs, &c.set, c.picker)
		made += swaps
		if words = words[used:]; len(words) > 0 {
			made += c.reverseTriangle(c.picker.pick(binary.LittleEndian.Uint64(words)))
			words = words[8:]
		}
	}
	return made
}

func (c *Chain) reverseTriangle(i, j uint32) (made int64) {
	if !c.nameTriangle(i, j) {
		return 0
	}
	c.apply()
	return 1
}

// swapSquaresPortable makes the square swaps that words name, in a bit matrix.
// It stops before a pair of arcs that form a path, and returns the bytes used.
// Whether a swap is blocked cannot be predicted, so it does not branch on that.
func swapSquaresPortable(words []byte, arcs []Arc, set *arcSet, p picker) (used int, made int64) {
	bits := set.bits
	for ; used+8 <= len(words); used += 8 {
		i, j := p.pick(binary.LittleEndian.Uint64(words[used:]))
		a, b, c, d := arcs[i].Source, arcs[i].Target, arcs[j].Source, arcs[j].Target
		if a == d || c == b {
			break
		}
		ab, cd, ad, cb := set.bit(a, b), set.bit(c, d), set.bit(a, d), set.bit(c, b)
		free := ^(bits[ad/64]>>(ad%64) | bits[cb/64]>>(cb%64)) & 1
		bits[ad/64] ^= free << (ad % 64)
		bits[cb/64] ^= free << (cb % 64)
		bits[ab/64] ^= free << (ab % 64)
		bits[cd/64] ^= free << (cd % 64)
		exchange := (b ^ d) & -uint32(free)
		arcs[i].Target, arcs[j].Target = b^exchange, d^exchange
		made += int64(free)
	}
	return used, made
}

// shuffleHashed uses the first count words, and the rest to look ahead.
func (c *Chain) shuffleHashed(words []byte, count int) (made int64) {
	arcs, slots := c.arcs, c.set.slots
	for n := range count {
		if (c.drawn+int64(n))%batch == 0 {
			c.lookAhead(words[8*n:])
		}
		i, j := c.picker.pick(binary.LittleEndian.Uint64(words[8*n:]))
		p, q := arcs[i], arcs[j]
		if p.Target == q.Source || q.Target == p.Source {
			made += c.reverseTriangle(i, j)
			continue
		}
		first, second := key(p.Source, q.Target), key(q.Source, p.Target)
		firstAt, secondAt := find(slots, first), find(slots, second)
		if slots[firstAt]|slots[secondAt] != 0 {
			continue
		}
		slots[firstAt] = first
		if secondAt == firstAt {
			secondAt = find(slots, second)
		}
		slots[secondAt] = second
		vacate(slots, find(slots, key(p.Source, p.Target)))
		vacate(slots, find(slots, key(q.Source, q.Target)))
		arcs[i].Target, arcs[j].Target = q.Target, p.Target
		made++
	}
	return made
}

// batch is the number of draws for which lookAhead prefetches at once.
const batch = 8

// lookAhead hides the latency of memory. words start at the current draw. It
// asks for the arcs of a batch some way ahead, and for the slots of a nearer
// batch, whose arcs have arrived by now.
func (c *Chain) lookAhead(words []byte) {
	const slotsAhead, arcsAhead = 2 * batch, 4 * batch
	var indices [4 * batch]uint64
	if len(words) >= 8*(arcsAhead+batch) {
		for n := range batch {
			i, j := c.picker.pick(binary.LittleEndian.Uint64(words[8*(arcsAhead+n):]))
			indices[2*n], indices[2*n+1] = uint64(i), uint64(j)
		}
		prefetch(unsafe.Pointer(&c.arcs[0]), indices[:2*batch])
	}
	if len(words) >= 8*(slotsAhead+batch) {
		size := len(c.set.slots)
		for n := range batch {
			i, j := c.picker.pick(binary.LittleEndian.Uint64(words[8*(slotsAhead+n):]))
			p, q := c.arcs[i], c.arcs[j]
			indices[4*n] = home(key(p.Source, q.Target), size)
			indices[4*n+1] = home(key(q.Source, p.Target), size)
			indices[4*n+2] = home(key(p.Source, p.Target), size)
			indices[4*n+3] = home(key(q.Source, q.Target), size)
		}
		prefetch(unsafe.Pointer(&c.set.slots[0]), indices[:])
	}
}

func swapSquares(words []byte, arcs []Arc, set *arcSet, p picker) (used int, made int64) {
	return swapSquaresPortable(words, arcs, set, p)
}
