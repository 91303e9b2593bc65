package stats

import (
	"fmt"
	"math"
	"math/big"
	"math/bits"
)

// The two degrees of a node, as array indices.
const (
	outDegree = 0
	inDegree  = 1
)

// The two ends of an arc, as array indices.
const (
	atSource = 0
	atTarget = 1
)

var edgeAssortativity = assortativity("assortativity", "degree assortativity", outDegree, inDegree)

// assortativities returns the four assortativities of a directed graph.
func assortativities() (list []statistic) {
	words := [2]string{outDegree: "out", inDegree: "in"}
	degreePairs := [][2]int{
		{outDegree, inDegree},
		{inDegree, outDegree},
		{outDegree, outDegree},
		{inDegree, inDegree},
	}
	for _, d := range degreePairs {
		x, y := words[d[0]], words[d[1]]
		title := fmt.Sprintf("assortativity of source %s-degree and target %s-degree", x, y)
		c := assortativity("assortativity_"+x+"_"+y, title, d[0], d[1])
		list = append(list, newStatistic(c).inGroup("assortativity"))
	}
	return list
}

// assortativity returns a column for Pearson's correlation, over the arcs, between
// degree x of the source and degree y of the target. Only the sum of products
// differs between graphs with the same degrees.
func assortativity(name, title string, x, y int) column {
	return column{
		Column: Column{
			Name:      name,
			Title:     title,
			Undefined: "the degree at one end of the arcs does not vary",
		},
		ratio: func(m *Calculator) float64 {
			fixed := m.degreeMoments()
			variances := &fixed.scaledVariances
			denominator := math.Sqrt(variances[atSource][x] * variances[atTarget][y])
			if denominator == 0 {
				return math.NaN()
			}
			sumX, sumY := fixed.sums[atSource][x], fixed.sums[atTarget][y]
			r := determinant(uint64(m.g.Arcs()), m.degreeProducts()[x][y], sumX, sumY) / denominator
			return max(-1, min(1, r))
		},
	}
}

// determinant returns a·b − c·d, rounded only after the subtraction.
func determinant(a, b, c, d uint64) float64 {
	hi, lo := bits.Mul64(a, b)
	otherHi, otherLo := bits.Mul64(c, d)
	if hi < otherHi || hi == otherHi && lo < otherLo {
		return -determinant(c, d, a, b)
	}
	lo, borrow := bits.Sub64(lo, otherLo, 0)
	return float64(float64(hi-otherHi-borrow)*0x1p64) + float64(lo)
}

// moments holds the terms of the assortativities that depend only on the degrees.
// The sums run over the M arcs. They are indexed by the end of the arc, then by
// the kind of degree.
type moments struct {
	degrees         []uint64      // by node: in<<32 | out, so that one addition sums both
	sums            [2][2]uint64  // Σ x, at most M²
	scaledVariances [2][2]float64 // M Σ x² − (Σ x)²
}

func (m *Calculator) degreeMoments() *moments {
	if m.moments != nil {
		return m.moments
	}
	g := m.input
	m.moments = &moments{degrees: make([]uint64, g.Nodes())}
	var squares [2][2]struct{ hi, lo uint64 }
	for u := range uint32(g.Nodes()) {
		degrees := [2]uint64{outDegree: uint64(len(g.Out(u))), inDegree: uint64(len(g.In(u)))}
		m.moments.degrees[u] = degrees[inDegree]<<32 | degrees[outDegree]
		arcsByEnd := [2]uint64{atSource: degrees[outDegree], atTarget: degrees[inDegree]}
		for end, arcs := range arcsByEnd {
			for d, x := range degrees {
				m.moments.sums[end][d] += arcs * x
				hi, lo := bits.Mul64(arcs*x, x)
				sum := &squares[end][d]
				sum.lo, lo = bits.Add64(sum.lo, lo, 0)
				sum.hi += hi + lo
			}
		}
	}
	toBig := func(x uint64) *big.Int { return new(big.Int).SetUint64(x) }
	for end := range squares {
		for d, square := range squares[end] {
			v := toBig(square.hi)
			v.Lsh(v, 64).Add(v, toBig(square.lo)).Mul(v, toBig(uint64(g.Arcs())))
			sum := toBig(m.moments.sums[end][d])
			m.moments.scaledVariances[end][d], _ = v.Sub(v, sum.Mul(sum, sum)).Float64()
		}
	}
	return m.moments
}

// degreeProducts[x][y] sums, over the arcs, degree x of the source times degree
// y of the target. No pair of nodes counts twice, so each sum is at most M².
type degreeProducts [2][2]uint64

func (m *Calculator) degreeProducts() *degreeProducts {
	return m.products.get(func() (products degreeProducts) {
		degrees := m.degreeMoments().degrees
		for _, u := range m.nodeRoles().sources {
			var targets uint64
			for _, v := range m.g.Out(u) {
				targets += degrees[v]
			}
			for x, degree := range [2]uint64{
				outDegree: degrees[u] & math.MaxUint32,
				inDegree:  degrees[u] >> 32,
			} {
				products[x][outDegree] += degree * (targets & math.MaxUint32)
				products[x][inDegree] += degree * (targets >> 32)
			}
		}
		return products
	})
}
