package chain

import "math/big"

// Mobility is the number of moves that apply to a graph.
type Mobility struct {
	Square   int64 // swaps of a→b, c→d for a→d, c→b
	Triangle int64 // reversals of a cycle of three one-way arcs
}

// Total returns the number of moves of both kinds.
func (m Mobility) Total() int64 { return m.Square + m.Triangle }

// Mobility returns the exact mobility of g, which must have no self-loops.
// For many graphs a Counter is faster.
func (g *Graph) Mobility() Mobility {
	var c Counter
	c.Reset(g)
	return c.Mobility()
}

// Mobility returns the exact mobility of a graph without self-loops:
//
//	squares = (M² + M − Σ out² − Σ in²)/2 − Σ in·out − Z + 2B + F + R
//
// for M arcs, B bi-fans, F feed-forward loops (induced or not) and R mutual
// pairs, where Z sums (out(u)−1)(in(v)−1) over the arcs u→v.
func (c *Counter) Mobility() Mobility {
	g, biFans := c.g, c.BiFans()
	if !c.hasFixed {
		c.fixedSquares, c.hasFixed = fixedSquares(g), true
	}
	// The intermediate sums may overflow, but the result is below 2^61 and so is exact.
	squares := c.fixedSquares + 2*biFans - c.biFanCounter.alternatingPaths()
	t := c.Triangles()
	feedForward := t.T030T + t.T120C + 2*(t.T120D+t.T120U) + 3*t.T210 + 6*t.T300
	return Mobility{Square: squares + feedForward + c.Mutual(), Triangle: t.T030C}
}

// fixedSquares returns the part of the square mobility that depends only on the degrees.
func fixedSquares(g *Graph) int64 {
	arcs := int64(g.Arcs())
	squares := arcs * (arcs - 1) / 2
	for u := range uint32(g.Nodes()) {
		out, in := int64(g.out.lengthOf(u)), int64(g.in.lengthOf(u))
		squares -= (out*(out-1)+in*(in-1))/2 + in*out
	}
	return squares
}

// MobilityBounds returns bounds on the total mobility of every loop-free graph with the
// degrees of g. They are the bounds of Roberts and Coolen (2012), rounded inwards. The
// lower bound is reduced by M/2, because the published one can be too high, and is never
// below zero.
func (g *Graph) MobilityBounds() (lower, upper int64) {
	var outSquares, inSquares, products, maxOut, maxIn int64
	for u := range uint32(g.Nodes()) {
		out, in := int64(g.out.lengthOf(u)), int64(g.in.lengthOf(u))
		outSquares += out * out
		inSquares += in * in
		products += in * out
		maxOut, maxIn = max(maxOut, out), max(maxIn, in)
	}
	arcs := int64(g.Arcs())
	// fraction returns a sum of products divided by divisor, or 0 if the sum is negative.
	fraction := func(divisor int64, terms ...[2]int64) int64 {
		sum := new(big.Int)
		for _, t := range terms {
			sum.Add(sum, new(big.Int).Mul(big.NewInt(t[0]), big.NewInt(t[1])))
		}
		if sum.Sign() < 0 {
			return 0
		}
		return sum.Div(sum, big.NewInt(divisor)).Int64()
	}
	lower = fraction(2, [][2]int64{
		{arcs, arcs - 1}, {1 - maxIn, outSquares}, {1 - maxOut, inSquares}, {-2, products}, {1, 1},
	}...)
	upper = fraction(12, [][2]int64{
		{6 * arcs, arcs + 1}, {3, outSquares}, {3, inSquares}, {-8, products},
	}...)
	return lower, upper
}
