package stats

import (
	"fmt"
	"math"
	"math/big"
	"math/bits"
)

const outDegree, inDegree = 0, 1
const atSource, atTarget = 0, 1

var edgeAssortativity = assortativity("assortativity", "degree assortativity", outDegree, inDegree)

func assortativities() (list []statistic) {
	words := [2]string{outDegree: "out", inDegree: "in"}
	for _, d := range [][2]int{{outDegree, inDegree}, {inDegree, outDegree}, {outDegree, outDegree}, {inDegree, inDegree}} {
		x, y := words[d[0]], words[d[1]]
		title := fmt.Sprintf("assortativity of source %s-degree and target %s-degree", x, y)
		list = append(list, single(assortativity("assortativity_"+x+"_"+y, title, d[0], d[1])).in("assortativity"))
	}
	return list
}

// assortativity is Pearson's correlation, over the arcs, of degree x of the
// source and degree y of the target. Only the sum of products varies.
func assortativity(name, title string, x, y int) column {
	return column{
		Column: Column{Name: name, Title: title, Undefined: "the degree at one end of the arcs does not vary"},
		ratio: func(m *Meter) float64 {
			fixed := m.degreeMoments()
			spread := math.Sqrt(fixed.spreads[atSource][x] * fixed.spreads[atTarget][y])
			if spread == 0 {
				return math.NaN()
			}
			r := determinant(uint64(m.g.Arcs()), m.degreeProducts()[x][y], fixed.sums[atSource][x], fixed.sums[atTarget][y]) / spread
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

// moments are what the degrees fix of the assortativities. Sums run over the
// arcs and are indexed by the end, then by the degree.
type moments struct {
	degrees []uint64      // by node: in<<32 | out, so that one addition sums both
	sums    [2][2]uint64  // Σ x, at most M²
	spreads [2][2]float64 // M Σ x² − (Σ x)²
}

func (m *Meter) degreeMoments() *moments {
	if m.moments != nil {
		return m.moments
	}
	g := m.input
	m.moments = &moments{degrees: make([]uint64, g.Nodes())}
	var squares [2][2]struct{ hi, lo uint64 }
	for u := range uint32(g.Nodes()) {
		degrees := [2]uint64{outDegree: uint64(len(g.Out(u))), inDegree: uint64(len(g.In(u)))}
		m.moments.degrees[u] = degrees[inDegree]<<32 | degrees[outDegree]
		for end, arcs := range [2]uint64{atSource: degrees[outDegree], atTarget: degrees[inDegree]} {
			for d, x := range degrees {
				m.moments.sums[end][d] += arcs * x
				hi, lo := bits.Mul64(arcs*x, x)
				sum := &squares[end][d]
				sum.lo, lo = bits.Add64(sum.lo, lo, 0)
				sum.hi += hi + lo
			}
		}
	}
	wide := func(x uint64) *big.Int { return new(big.Int).SetUint64(x) }
	for end := range squares {
		for d, square := range squares[end] {
			spread, sum := wide(square.hi), wide(m.moments.sums[end][d])
			spread.Lsh(spread, 64).Add(spread, wide(square.lo)).Mul(spread, wide(uint64(g.Arcs())))
			m.moments.spreads[end][d], _ = spread.Sub(spread, sum.Mul(sum, sum)).Float64()
		}
	}
	return m.moments
}

// degreeProducts[x][y] sums, over the arcs, degree x of the source times degree
// y of the target. No pair of nodes counts twice, so each sum is at most M².
type degreeProducts [2][2]uint64

func (m *Meter) degreeProducts() *degreeProducts {
	return m.products.get(func() (products degreeProducts) {
		degrees := m.degreeMoments().degrees
		for _, u := range m.nodeRoles().sources {
			var targets uint64
			for _, v := range m.g.Out(u) {
				targets += degrees[v]
			}
			for x, degree := range [2]uint64{outDegree: degrees[u] & math.MaxUint32, inDegree: degrees[u] >> 32} {
				products[x][outDegree] += degree * (targets & math.MaxUint32)
				products[x][inDegree] += degree * (targets >> 32)
			}
		}
		return products
	})
}
