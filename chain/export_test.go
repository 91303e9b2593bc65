package chain

import "unsafe"

// TouchMemory makes only the memory accesses of the given number of draws. For each draw
// it reads and writes two random arcs and four random words of the set, with prefetching.
// The chain cannot be used afterwards.
func (c *Chain) TouchMemory(draws int) {
	words := c.set.bits
	if words == nil {
		words = unsafe.Slice((*uint64)(unsafe.Pointer(&c.set.buckets[0])), 4*len(c.set.buckets))
	}
	arcs, state := c.arcs, uint64(1)
	fill := func(places []uint64, size int) {
		for k := 0; k < len(places); k += 2 {
			state = state*6364136223846793005 + 1442695040888963407
			places[k] = state >> 32 * uint64(size) >> 32
			places[k+1] = uint64(uint32(state>>12)) * uint64(size) >> 32
		}
	}
	var inArcs [4][2 * prefetchBatch]uint64
	var inSet [4][4 * prefetchBatch]uint64
	for round := range draws / prefetchBatch {
		due := round % len(inArcs)
		for _, at := range &inArcs[due] {
			arcs[at].Target++
		}
		for _, at := range &inSet[due] {
			words[at]++
		}
		fill(inArcs[due][:], len(arcs))
		fill(inSet[due][:], len(words))
		if c.usePrefetch {
			prefetch(unsafe.Pointer(&arcs[0]), inArcs[due][:])
			prefetch(unsafe.Pointer(&words[0]), inSet[due][:])
		}
	}
}
