package chain

// shuffle applies every move that its draws select, until it has made the given number of
// moves or of draws, and returns the number of moves made. It is equivalent to a loop of
// drawMove and apply. A uniform chain spends nearly all its time here.
func (c *Chain) shuffle(moves, draws int64) int64 {
	made := int64(0)
	for end := c.drawn + draws; made < moves && c.drawn < end; {
		// A draw makes at most one move, so the inner loop needs no other limit.
		pairs := c.pairSource.from(c.drawn)
		pairs = pairs[:min(int64(len(pairs)), end-c.drawn, moves-made)]
		used, swaps := c.swapSquares(pairs)
		c.drawn += int64(used)
		made += int64(swaps)
		if used < len(pairs) && c.drawMove() {
			c.apply()
			made++
		}
	}
	c.accepted += made
	return made
}

// swapSquaresPortable applies the square swaps that pairs select, and returns the numbers
// of pairs used and swaps made. It may stop before any pair, and always stops before two
// arcs that form a path. It does not branch on whether a swap is blocked, because the
// processor cannot predict that.
func (c *Chain) swapSquaresPortable(pairs []pair) (used, made int) {
	arcs, set, bits := c.arcs, &c.set, c.set.bits
	if bits == nil {
		return 0, 0
	}
	for k, p := range pairs {
		a, b, c, d := arcs[p.i].Source, arcs[p.i].Target, arcs[p.j].Source, arcs[p.j].Target
		if a == d || c == b {
			return k, made
		}
		ab, cd, ad, cb := set.bitIndex(a, b), set.bitIndex(c, d),
			set.bitIndex(a, d), set.bitIndex(c, b)
		free := ^(bits[ad/64]>>(ad%64) | bits[cb/64]>>(cb%64)) & 1
		bits[ad/64] ^= free << (ad % 64)
		bits[cb/64] ^= free << (cb % 64)
		bits[ab/64] ^= free << (ab % 64)
		bits[cd/64] ^= free << (cd % 64)
		exchange := (b ^ d) & -uint32(free)
		arcs[p.i].Target, arcs[p.j].Target = b^exchange, d^exchange
		made += int(free)
	}
	return len(pairs), made
}
