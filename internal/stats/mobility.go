package stats

import "github.com/nullswarm/nullswarm/chain"

var (
	mobility       = mobilityColumn("mobility", "mobility", chain.Mobility.Total)
	squareMobility = mobilityColumn("mobility_square", "square mobility",
		func(n chain.Mobility) int64 { return n.Square })
	triangleMobility = mobilityColumn("mobility_triangle", "triangle mobility",
		func(n chain.Mobility) int64 { return n.Triangle })
)

func mobilityColumn(name, title string, part func(chain.Mobility) int64) column {
	return column{
		Column: Column{Name: name, Title: title, Diagnostic: true},
		count:  func(m *Calculator) int64 { return part(m.mobility()) },
		limit:  atMostArcPairs,
	}
}

func (m *Calculator) mobility() chain.Mobility {
	return *m.moves.get(func() chain.Mobility { return m.catalogue.countMoves(m) })
}

func directedMoves(m *Calculator) chain.Mobility { return m.counter.Mobility() }

// undirectedMoves uses that a rewiring of two edges is a square swap in each direction.
func undirectedMoves(m *Calculator) chain.Mobility {
	return chain.Mobility{Square: m.counter.Mobility().Square / 2}
}

// matrixMoves counts the moves of a graph in which every cell of the matrix may hold an arc.
func matrixMoves(m *Calculator) chain.Mobility { return chain.Mobility{Square: m.checkerboards()} }

// checkerboards counts the 2×2 submatrices of the adjacency matrix that hold one
// diagonal and nothing else. These are the square swaps, if self-loops are allowed.
// By inclusion and exclusion, their number is that of the pairs of arcs with distinct
// sources and distinct targets, minus the three-arc zigzags, plus twice the bi-fans.
func (m *Calculator) checkerboards() int64 {
	arcs := int64(m.g.Arcs())
	sums := &m.degreeMoments().sums
	outSquares, inSquares := int64(sums[atSource][outDegree]), int64(sums[atTarget][inDegree])
	disjoint := pairs(arcs) - (outSquares-arcs)/2 - (inSquares-arcs)/2
	zigzags := int64(m.degreeProducts()[outDegree][inDegree]) - outSquares - inSquares + arcs
	return disjoint - zigzags + 2*m.counter.BiFans()
}
