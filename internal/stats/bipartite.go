package stats

import (
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/nullswarm/nullswarm/chain"
)

// shape is the size of an incidence matrix.
type shape struct{ rows, columns int64 }

// shapeOf counts the rows and columns of g. See TwoMode for the meaning of side.
func shapeOf(g *chain.Graph, side []uint8) (s shape, err error) {
	if side != nil && len(side) != g.Nodes() {
		return s, fmt.Errorf("%d nodes have %d sides: give one for each node", g.Nodes(), len(side))
	}
	for u := range uint32(g.Nodes()) {
		row := len(g.Out(u)) > 0 || side != nil && side[u] == 0
		column := len(g.In(u)) > 0 || side != nil && side[u] != 0
		switch {
		case row && column:
			return s, fmt.Errorf("node %d is both a row and a column: "+
				"every arc of a bipartite graph must lead from a row to a column", u)
		case row:
			s.rows++
		case column:
			s.columns++
		}
	}
	return s, nil
}

// cScore is the C-score of Stone and Roberts (1990), with species as rows.
var cScore = column{
	Column: Column{Name: "c_score", Title: "C-score", Undefined: "there are fewer than two rows"},
	ratio: func(m *Calculator) float64 {
		return quotient(m.mobility().Square, pairs(m.shape.rows))
	},
}

// nodf is the nestedness measure NODF of Almeida-Neto et al. (2008).
var nodf = column{
	Column: Column{
		Name:      "nodf",
		Title:     "nestedness (NODF)",
		Undefined: "there are neither two rows nor two columns",
	},
	ratio: func(m *Calculator) float64 {
		compared := pairs(m.shape.rows) + pairs(m.shape.columns)
		if compared == 0 {
			return math.NaN()
		}
		if m.nestedness == nil {
			nodes := m.g.Nodes()
			rows, columns := degreeClasses(nodes, m.g.Out), degreeClasses(nodes, m.g.In)
			m.nestedness = newNestedness(rows, columns, nodes)
		}
		return 100 * m.nestedness.sum(m.g.Out, m.g.In) / float64(compared)
	},
}

// nestedness sums, over the pairs of rows and the pairs of columns that differ in
// degree, their overlap divided by the smaller degree. The sum is exact, over a
// common denominator, because in floating point 1/3 + 2/3 need not equal 1/2 + 1/2.
type nestedness struct {
	classes     [2][]degreeClass // rows, columns
	weights     [2][]big.Int     // by class: denominator / degree
	denominator big.Int

	larger                   []uint32 // by node: its neighbours in the classes of higher degree
	numerator, overlap, term big.Int
}

func newNestedness(rows, columns []degreeClass, nodes int) *nestedness {
	n := &nestedness{classes: [2][]degreeClass{rows, columns}, larger: make([]uint32, nodes)}
	n.denominator.SetInt64(1)
	for _, class := range slices.Concat(rows, columns) {
		degree := big.NewInt(int64(class.degree))
		gcd := new(big.Int).GCD(nil, nil, &n.denominator, degree)
		n.denominator.Mul(&n.denominator, degree.Div(degree, gcd))
	}
	for side, classes := range n.classes {
		n.weights[side] = make([]big.Int, len(classes))
		for i, class := range classes {
			n.weights[side][i].Div(&n.denominator, big.NewInt(int64(class.degree)))
		}
	}
	return n
}

func (n *nestedness) sum(ofRow, ofColumn neighbours) float64 {
	clear(n.larger)
	n.numerator.SetInt64(0)
	for side, list := range [2]neighbours{ofRow, ofColumn} {
		for i, class := range slices.Backward(n.classes[side]) {
			var overlap int64
			for _, u := range class.nodes {
				for _, v := range list(u) {
					overlap += int64(n.larger[v])
				}
			}
			for _, u := range class.nodes {
				for _, v := range list(u) {
					n.larger[v]++
				}
			}
			n.term.Mul(&n.weights[side][i], n.overlap.SetInt64(overlap))
			n.numerator.Add(&n.numerator, &n.term)
		}
	}
	numerator, numeratorExp := n.approximate(&n.numerator)
	denominator, denominatorExp := n.approximate(&n.denominator)
	return math.Ldexp(numerator/denominator, numeratorExp-denominatorExp)
}

// approximate returns x as about fraction·2^exponent, even if x is too large for a float64.
func (n *nestedness) approximate(x *big.Int) (fraction float64, exponent int) {
	exponent = max(0, x.BitLen()-63)
	return float64(n.term.Rsh(x, uint(exponent)).Int64()), exponent
}

// checkerboardPairs counts the checkerboard pairs of Diamond (1975).
var checkerboardPairs = column{
	Column: Column{Name: "checkerboard_pairs", Title: "pairs of rows that never co-occur"},
	count: func(m *Calculator) int64 {
		rows := m.nodeRoles().sources
		return pairs(int64(len(rows))) - m.overlappingRowPairs(rows)
	},
	limit: atMostArcPairs,
}

// overlappingRowPairs counts the pairs of rows that share a column. It has two
// methods, and uses the one that is cheaper for these degrees.
func (m *Calculator) overlappingRowPairs(rows []uint32) (count int64) {
	wedges := m.degreeMoments().sums[atTarget][inDegree]
	if wedges < uint64(len(rows)/128)*uint64(m.g.Arcs()) {
		for _, u := range rows {
			m.marked.reset(nil)
			for _, v := range m.g.Out(u) {
				earlier := m.g.In(v)
				end, _ := slices.BinarySearch(earlier, u)
				count += int64(end - m.marked.count(earlier[:end]))
				m.marked.add(earlier[:end])
			}
		}
		return count
	}
	if m.rowBits == nil {
		m.rowBits = make([]uint64, m.g.Nodes())
	}
	// Each pass compares the next 64 rows, one bit for each, with all later rows.
	for words := m.rowBits; len(rows) > 0; rows = rows[min(64, len(rows)):] {
		clear(words)
		for i, u := range rows {
			var overlaps uint64
			for _, v := range m.g.Out(u) {
				overlaps |= words[v]
			}
			count += int64(bits.OnesCount64(overlaps))
			if i < 64 {
				for _, v := range m.g.Out(u) {
					words[v] |= 1 << i
				}
			}
		}
	}
	return count
}
