package chain

import "unsafe"

// TouchMemory makes only the memory accesses of so many draws: it reads and
// writes two arcs and four places in the set, at random, prefetching ahead.
// It ruins the chain.
func (c *Chain) TouchMemory(draws int) {
	words := c.set.bits
	if words == nil {
		words = unsafe.Slice((*uint64)(unsafe.Pointer(&c.set.buckets[0])), 4*len(c.set.buckets))
	}
	arcs, state := c.arcs, uint64(1)
	fill := func(places []uint64, size int) {
		for k := 0; k < len(places); k += 2 {
			state = state*6364136223846793005 + 1442695040888963407
			places[k], places[k+1] = state>>32*uint64(size)>>32, uint64(uint32(state>>12))*uint64(size)>>32
		}
	}
	var inArcs [4][2 * batch]uint64
	var inSet [4][4 * batch]uint64
	for round := range draws / batch {
		due := round % len(inArcs)
		for _, at := range &inArcs[due] {
			arcs[at].Target++
		}
		for _, at := range &inSet[due] {
			words[at]++
		}
		fill(inArcs[due][:], len(arcs))
		fill(inSet[due][:], len(words))
		if c.looksAhead {
			prefetch(unsafe.Pointer(&arcs[0]), inArcs[due][:])
			prefetch(unsafe.Pointer(&words[0]), inSet[due][:])
		}
	}
}
