//go:build !purego

package chain

// swapSquares does the work of swapSquaresPortable in assembly that needs only SSE2. It
// reads arcsAhead pairs beyond the end of pairs.
func (c *Chain) swapSquares(pairs []pair) (used, made int) {
	switch s := &c.set; {
	case c.portable:
		return c.swapSquaresPortable(pairs)
	case s.bits != nil:
		return swapInMatrix(pairs, &c.arcs[0], &s.bits[0], s.stride, c.usePrefetch)
	default:
		return swapInBuckets(pairs, &c.arcs[0], &s.buckets[0], s.shifts)
	}
}

//go:noescape
func swapInMatrix(
	pairs []pair, arcs *Arc, bits *uint64, stride uint64, lookAhead bool,
) (used, made int)

// swapInBuckets also stops before a swap that touches a full bucket.
//
//go:noescape
func swapInBuckets(pairs []pair, arcs *Arc, buckets *bucket, shifts uint64) (used, made int)
