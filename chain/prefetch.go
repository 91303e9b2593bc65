package chain

import "unsafe"

const (
	batch      = 8       // draws for which lookAhead prefetches at once
	cacheBytes = 1 << 20 // up to here, prefetching costs more than it saves
)

// outgrowsCache reports whether what a step reads is worth asking for ahead.
func (c *Chain) outgrowsCache() bool {
	size := 8*len(c.arcs) + 8*len(c.set.bits) + int(unsafe.Sizeof(bucket{}))*len(c.set.buckets)
	if c.weigher != nil && c.weigher.table != nil {
		size += 4 * len(c.weigher.table.Odds)
	}
	return size > cacheBytes
}

// lookAhead hides the latency of memory. pairs start at the current draw. It asks
// for the arcs of a batch some way ahead, and for the places in the set and the
// table of a nearer batch, whose arcs have arrived by now.
func (c *Chain) lookAhead(pairs []pair) {
	var indices [2 * batch]uint64
	var touched [4 * batch]Arc
	perArc := uint32(oneIf(c.model == Undirected)) // an undirected draw also picks a direction
	for k, p := range pairs[arcsAhead:][:batch] {
		indices[2*k], indices[2*k+1] = uint64(p.i>>perArc), uint64(p.j>>perArc)
	}
	prefetch(unsafe.Pointer(&c.arcs[0]), indices[:])
	for k, at := range pairs[slotsAhead:][:batch] {
		p, q := c.arcs[at.i>>perArc], c.arcs[at.j>>perArc]
		first, second := Arc{p.Source, q.Target}, Arc{q.Source, p.Target}
		if c.model == Undirected {
			first, second = rewire(c.directed(at.i), c.directed(at.j))
		}
		touched[4*k], touched[4*k+1], touched[4*k+2], touched[4*k+3] = first, second, p, q
	}
	c.set.prefetch(touched[:])
	if c.weigher != nil && c.weigher.table != nil {
		c.weigher.table.prefetch(touched[:])
	}
}

// prefetch asks for the places of at most 4·batch arcs.
func (s *arcSet) prefetch(arcs []Arc) {
	const wordsPerBucket = uint64(unsafe.Sizeof(bucket{}) / 8)
	var indices [4 * batch]uint64
	if s.bits != nil {
		for k, a := range arcs {
			indices[k] = s.bit(a.Source, a.Target) / 64
		}
		prefetch(unsafe.Pointer(&s.bits[0]), indices[:len(arcs)])
		return
	}
	for k, a := range arcs {
		indices[k] = wordsPerBucket * s.home(a.Source, a.Target)
	}
	prefetch(unsafe.Pointer(&s.buckets[0]), indices[:len(arcs)])
}

// prefetch asks for the odds of at most 4·batch arcs.
func (t *Table) prefetch(arcs []Arc) {
	var indices [4 * batch]uint64
	for k, a := range arcs {
		indices[k] = uint64(t.place(a)) / 2
	}
	prefetch(unsafe.Pointer(&t.Odds[0]), indices[:len(arcs)])
}
