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

func shapeOf(g *chain.Graph, side []uint8) (s shape, err error) {
	if side != nil && len(side) != g.Nodes() {
		return s, fmt.Errorf("%d nodes have %d sides: give one for each node", g.Nodes(), len(side))
	}
	for u := range uint32(g.Nodes()) {
		row := len(g.Out(u)) > 0 || side != nil && side[u] == 0
		column := len(g.In(u)) > 0 || side != nil && side[u] != 0
		switch {
		case row && column:
			return s, fmt.Errorf("node %d is both a row and a column: every arc of a bipartite graph must lead from a row to a column", u)
		case row:
			s.rows++
		case column:
			s.columns++
		}
	}
	return s, nil
}

// The C-score of Stone and Roberts (1990), with species as rows.
var cScore = column{
	Column: Column{Name: "c_score", Title: "C-score", Undefined: "there are fewer than two rows"},
	ratio:  func(m *Meter) float64 { return quotient(m.mobility().Square, pairs(m.shape.rows)) },
}

// NODF is the nestedness of Almeida-Neto et al. (2008).
var nodf = column{
	Column: Column{Name: "nodf", Title: "nestedness (NODF)", Undefined: "there are neither two rows nor two columns"},
	ratio: func(m *Meter) float64 {
		compared := pairs(m.shape.rows) + pairs(m.shape.columns)
		if compared == 0 {
			return math.NaN()
		}
		if m.nesting == nil {
			m.nesting = newNesting(degreeClasses(m.g.Nodes(), m.g.Out), degreeClasses(m.g.Nodes(), m.g.In), m.g.Nodes())
		}
		return 100 * m.nesting.sum(m.g.Out, m.g.In) / float64(compared)
	},
}

// nesting sums, over the pairs of rows and of columns that differ in degree,
// their overlap divided by the smaller degree. It does so exactly, over a common
// denominator: in floats 1/3 + 2/3 and 1/2 + 1/2 need not tie.
type nesting struct {
	classes     [2][]degreeClass // rows, columns
	weights     [2][]big.Int     // by class: denominator / degree
	denominator big.Int

	larger                   []uint32 // by node: its neighbours in the classes so far
	numerator, overlap, term big.Int
}

func newNesting(rows, columns []degreeClass, nodes int) *nesting {
	n := &nesting{classes: [2][]degreeClass{rows, columns}, larger: make([]uint32, nodes)}
	n.denominator.SetInt64(1)
	for _, class := range slices.Concat(rows, columns) {
		degree := big.NewInt(int64(class.degree))
		n.denominator.Mul(&n.denominator, degree.Div(degree, new(big.Int).GCD(nil, nil, &n.denominator, degree)))
	}
	for side, classes := range n.classes {
		n.weights[side] = make([]big.Int, len(classes))
		for i, class := range classes {
			n.weights[side][i].Div(&n.denominator, big.NewInt(int64(class.degree)))
		}
	}
	return n
}

func (n *nesting) sum(ofRow, ofColumn neighbours) float64 {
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
			n.numerator.Add(&n.numerator, n.term.Mul(&n.weights[side][i], n.overlap.SetInt64(overlap)))
		}
	}
	above, up := n.leading(&n.numerator)
	below, down := n.leading(&n.denominator)
	return math.Ldexp(above/below, up-down)
}

// leading returns x as about fraction·2^exponent, however large x is.
func (n *nesting) leading(x *big.Int) (fraction float64, exponent int) {
	exponent = max(0, x.BitLen()-63)
	return float64(n.term.Rsh(x, uint(exponent)).Int64()), exponent
}

// The checkerboard pairs of Diamond (1975).
var checkerboardPairs = column{
	Column: Column{Name: "checkerboard_pairs", Title: "pairs of rows that never co-occur"},
	count: func(m *Meter) int64 {
		rows := m.nodeRoles().sources
		return pairs(int64(len(rows))) - m.meetingRows(rows)
	},
	limit: atMostArcPairs,
}

// meetingRows counts the pairs of rows that share a column, by the method that
// the degrees make cheaper.
func (m *Meter) meetingRows(rows []uint32) (meeting int64) {
	wedges := m.degreeMoments().sums[atTarget][inDegree]
	if wedges < uint64(len(rows)/128)*uint64(m.g.Arcs()) {
		for _, u := range rows {
			m.marks.set(nil)
			for _, v := range m.g.Out(u) {
				earlier := m.g.In(v)
				end, _ := slices.BinarySearch(earlier, u)
				meeting += int64(end - m.marks.count(earlier[:end]))
				m.marks.add(earlier[:end])
			}
		}
		return meeting
	}
	if m.words == nil {
		m.words = make([]uint64, m.g.Nodes())
	}
	// Each pass compares all later rows with 64 rows, a bit for each.
	for words := m.words; len(rows) > 0; rows = rows[min(64, len(rows)):] {
		clear(words)
		for i, u := range rows {
			var met uint64
			for _, v := range m.g.Out(u) {
				met |= words[v]
			}
			meeting += int64(bits.OnesCount64(met))
			if i < 64 {
				for _, v := range m.g.Out(u) {
					words[v] |= 1 << i
				}
			}
		}
	}
	return meeting
}
