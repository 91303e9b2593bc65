package chain

import "unsafe"

const (
	prefetchBatch = 8       // the number of draws that one prefetchAhead covers
	cacheBytes    = 1 << 20 // up to this size, prefetching costs more than it saves
)

// exceedsCache reports whether the data that steps read is large enough for prefetching
// to help.
func (c *Chain) exceedsCache() bool {
	size := 8*len(c.arcs) + 8*len(c.set.bits) + int(unsafe.Sizeof(bucket{}))*len(c.set.buckets)
	if c.measure != nil && c.measure.table != nil {
		size += 4 * len(c.measure.table.Odds)
	}
	return size > cacheBytes
}

// prefetchAhead hides memory latency. pairs must start at the current draw. It prefetches
// the arcs of a batch of draws far ahead, and the set and table entries of a nearer
// batch, whose arcs are in the cache by now.
func (c *Chain) prefetchAhead(pairs []pair) {
	var indices [2 * prefetchBatch]uint64
	var touched [4 * prefetchBatch]Arc
	shift := uint32(oneIf(c.model == Undirected)) // an undirected draw also picks a direction
	for k, p := range pairs[arcsAhead:][:prefetchBatch] {
		indices[2*k], indices[2*k+1] = uint64(p.i>>shift), uint64(p.j>>shift)
	}
	prefetch(unsafe.Pointer(&c.arcs[0]), indices[:])
	for k, at := range pairs[slotsAhead:][:prefetchBatch] {
		p, q := c.arcs[at.i>>shift], c.arcs[at.j>>shift]
		first, second := Arc{p.Source, q.Target}, Arc{q.Source, p.Target}
		if c.model == Undirected {
			first, second = rewire(c.orientedEdge(at.i), c.orientedEdge(at.j))
		}
		touched[4*k], touched[4*k+1], touched[4*k+2], touched[4*k+3] = first, second, p, q
	}
	c.set.prefetch(touched[:])
	if c.measure != nil && c.measure.table != nil {
		c.measure.table.prefetch(touched[:])
	}
}

// prefetchReverses is like prefetchAhead, for the reverses of the arcs that a swap would touch and
// for the rows that hold them. A constraint on mutual pairs reads those. The reverse of an arc may
// lie outside the set, which does a prefetch no harm.
func (c *Chain) prefetchReverses(pairs []pair) {
	var rows [2 * prefetchBatch]uint64
	var reverses [4 * prefetchBatch]Arc
	for k, at := range pairs[slotsAhead:][:prefetchBatch] {
		p, q := c.arcs[at.i], c.arcs[at.j]
		rows[2*k], rows[2*k+1] = uint64(c.first[p.Target]), uint64(c.first[q.Target])
		reverses[4*k], reverses[4*k+1] = Arc{p.Target, p.Source}, Arc{q.Target, q.Source}
		reverses[4*k+2], reverses[4*k+3] = Arc{q.Target, p.Source}, Arc{p.Target, q.Source}
	}
	c.set.prefetch(reverses[:])
	prefetch(unsafe.Pointer(&c.arcs[0]), rows[:])
}

// prefetch prefetches the entries of at most 4·prefetchBatch arcs.
func (s *arcSet) prefetch(arcs []Arc) {
	const wordsPerBucket = uint64(unsafe.Sizeof(bucket{}) / 8)
	var indices [4 * prefetchBatch]uint64
	if s.bits != nil {
		for k, a := range arcs {
			indices[k] = s.bitIndex(a.Source, a.Target) / 64
		}
		prefetch(unsafe.Pointer(&s.bits[0]), indices[:len(arcs)])
		return
	}
	for k, a := range arcs {
		indices[k] = wordsPerBucket * s.bucketIndex(a.Source, a.Target)
	}
	prefetch(unsafe.Pointer(&s.buckets[0]), indices[:len(arcs)])
}

// prefetch prefetches the odds of at most 4·prefetchBatch arcs.
func (t *Table) prefetch(arcs []Arc) {
	var indices [4 * prefetchBatch]uint64
	for k, a := range arcs {
		indices[k] = uint64(t.index(a)) / 2
	}
	prefetch(unsafe.Pointer(&t.Odds[0]), indices[:len(arcs)])
}
