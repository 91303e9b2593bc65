package generate

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/nullswarm/nullswarm/chain"
)

// PowerLaw returns a graph with exactly the given number of arcs and no loop.
// Its in- and out-degrees are independent, with tails near degree^−exponent.
//
// Both ends of an arc are drawn by rank, with weight rank^(−1/(exponent−1)), as
// in Goh, Kahng and Kim's static model. The time is linear at any density.
func PowerLaw(nodes, arcs int, exponent float64, seed uint64) (*chain.Graph, error) {
	if nodes < 2 || nodes > chain.MaxSize {
		return nil, fmt.Errorf("a power law on %d nodes: it must have from 2 to %d",
			nodes, chain.MaxSize)
	}
	maxArcs := min(int64(nodes)*int64(nodes-1), chain.MaxSize)
	if arcs < 0 || int64(arcs) > maxArcs {
		return nil, fmt.Errorf("a power law with %d arcs: %d nodes take from 0 to %d",
			arcs, nodes, maxArcs)
	}
	if !(exponent > 1) || math.IsInf(exponent, 1) {
		return nil, fmt.Errorf("a power law with exponent %v: "+
			"give a number above 1; real networks have 2 to 3", exponent)
	}

	ranks := newRankSampler(nodes, exponent, seed)
	list := make([]chain.Arc, 0, arcs)
	taken := make(nodeSet, (nodes+63)/64)
	for u, degree := range ranks.outDegrees(nodes, arcs) {
		source, first := uint32(u), len(list)
		end := first + int(degree)
		taken.add(source)
		for tries := 4*int64(degree) + 16; tries > 0 && len(list) < end; tries-- {
			if v := ranks.draw(); taken.add(v) {
				list = append(list, chain.Arc{Source: source, Target: v})
			}
		}
		// If too many draws were repeats, use the remaining targets of highest weight.
		for v := uint32(0); len(list) < end; v++ {
			if taken.add(v) {
				list = append(list, chain.Arc{Source: source, Target: v})
			}
		}
		taken.remove(source)
		for _, a := range list[first:] {
			taken.remove(a.Target)
		}
	}
	return chain.NewGraph(nodes, list)
}

const (
	quantileBits = 16
	fractionBits = 12
)

// A rankSampler draws ranks, counted from 0, by interpolating in a table of quantiles.
// The table uses coarse fixed point, so differences between processors in the last bits
// of Exp do not matter.
type rankSampler struct {
	source    *rand.PCG
	quantiles [1<<quantileBits + 1]uint64
}

func newRankSampler(nodes int, exponent float64, seed uint64) *rankSampler {
	r := &rankSampler{source: rand.NewPCG(seed, 0)}
	end := uint64(nodes) << fractionBits
	span, power := math.Log1p(float64(nodes)), 1-1/(exponent-1)
	for i := range 1 << quantileBits {
		share := float64(i) / (1 << quantileBits)
		logRank := share * span
		if power != 0 {
			logRank = math.Log1p(share*math.Expm1(power*span)) / power
		}
		r.quantiles[i] = min(uint64(math.Round(math.Expm1(logRank)*(1<<fractionBits))), end-1)
	}
	r.quantiles[1<<quantileBits] = end
	return r
}

func (r *rankSampler) draw() uint32 {
	random := r.source.Uint64()
	i := random >> (64 - quantileBits)
	offset, _ := bits.Mul64(random<<quantileBits, r.quantiles[i+1]-r.quantiles[i])
	return uint32((r.quantiles[i] + offset) >> fractionBits)
}

// outDegrees distributes the arcs over the ranks, and returns the degrees in random
// order. Arcs beyond the largest possible degree pass to the next rank.
func (r *rankSampler) outDegrees(nodes, arcs int) []uint32 {
	degrees := make([]uint32, nodes)
	for range arcs {
		degrees[r.draw()]++
	}
	excess := uint32(0)
	for u := 0; u < nodes || excess > 0; u++ {
		degree := &degrees[u%nodes]
		excess += *degree
		*degree = min(excess, uint32(nodes-1))
		excess -= *degree
	}
	rand.New(r.source).Shuffle(nodes, func(u, v int) {
		degrees[u], degrees[v] = degrees[v], degrees[u]
	})
	return degrees
}

// A nodeSet is a set of nodes, with one bit for each.
type nodeSet []uint64

// add adds v to the set, and reports whether it was absent.
func (s nodeSet) add(v uint32) bool {
	before := s[v/64]
	s[v/64] |= 1 << (v % 64)
	return s[v/64] != before
}

func (s nodeSet) remove(v uint32) { s[v/64] &^= 1 << (v % 64) }
