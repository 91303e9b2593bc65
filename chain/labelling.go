package chain

import "math"

const unlabelled = math.MaxUint32

// A labelling renumbers the nodes so that a chain can work on a compact graph without
// self-loops. Sources get the labels [0, rows) and targets get [firstColumn, labels). The
// labelling depends only on the degrees, the model and whether there is a constraint.
//
// Under FreeLoops a node gets one label as a source and another as a target, which makes
// a self-loop an ordinary arc.
type labelling struct {
	node           []uint32 // by label
	source, target []uint32 // labels by node, or unlabelled
	rows           uint32
	firstColumn    uint32

	// complement is set when the chain moves the absent arcs instead of the present ones.
	// Both allow the same moves, and fewer draws fail on the smaller set.
	complement bool
}

func newLabelling(g *Graph, model Model, constrained bool) labelling {
	l := labelling{
		node:   makeLarge[uint32](g.Nodes())[:0],
		source: makeLarge[uint32](g.Nodes()),
		target: makeLarge[uint32](g.Nodes()),
	}
	for u := range l.source {
		l.source[u], l.target[u] = unlabelled, unlabelled
	}
	label := func(asSource, asTarget bool) {
		for u := range uint32(g.Nodes()) {
			sends, receives := len(g.Out(u)) > 0, len(g.In(u)) > 0
			if model == FreeLoops {
				sends, receives = sends && !asTarget, receives && !asSource
			}
			if sends != asSource || receives != asTarget {
				continue
			}
			if sends {
				l.source[u] = l.labels()
			}
			if receives {
				l.target[u] = l.labels()
			}
			l.node = append(l.node, u)
		}
	}
	label(true, false)
	l.firstColumn = l.labels()
	label(true, true)
	l.rows = l.labels()
	label(false, true)
	dense := 2*int64(g.Arcs()) > l.possibleArcs()
	l.complement = dense && model != Undirected && !constrained
	return l
}

func (l *labelling) labels() uint32 { return uint32(len(l.node)) }

// possibleArcs returns the number of arcs that could exist.
func (l *labelling) possibleArcs() int64 {
	return int64(l.rows)*int64(l.labels()-l.firstColumn) - int64(l.rows-l.firstColumn)
}

// allows reports whether an arc from label u to label v could exist.
func (l *labelling) allows(u, v uint32) bool {
	return u < l.rows && v >= l.firstColumn && v < l.labels() && u != v
}

// arcs returns the arcs that a chain on g moves, written in labels and grouped by source.
func (l *labelling) arcs(g *Graph) []Arc {
	count := g.Arcs()
	if l.complement {
		count = int(l.possibleArcs()) - count
	}
	arcs := makeLarge[Arc](count)[:0]
	for u := range l.rows {
		if !l.complement {
			for _, v := range g.Out(l.node[u]) {
				arcs = append(arcs, Arc{u, l.target[v]})
			}
			continue
		}
		for v := l.firstColumn; v < l.labels(); v++ {
			if u != v && !g.Has(l.node[u], l.node[v]) {
				arcs = append(arcs, Arc{u, v})
			}
		}
	}
	return arcs
}

func (l *labelling) unlabel(a Arc) Arc { return Arc{l.node[a.Source], l.node[a.Target]} }
