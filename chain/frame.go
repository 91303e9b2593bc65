package chain

import "math"

const unlabelled = math.MaxUint32

// A frame renames the nodes so that a chain can work on a compact loop-free
// graph. Sources take the labels [0, rows) and targets [firstColumn, labels).
// It follows from the degrees and the model alone.
//
// With free loops a node takes one label as a source and another as a target,
// which makes a self-loop an arc like any other.
type frame struct {
	node           []uint32 // by label
	source, target []uint32 // labels by node, or unlabelled
	rows           uint32
	firstColumn    uint32

	// complement is set when the chain moves the arcs that are absent. They
	// allow the same moves, and when they are fewer, more draws name one.
	complement bool
}

func newFrame(g *Graph, model Model) frame {
	f := frame{node: large[uint32](g.Nodes())[:0], source: large[uint32](g.Nodes()), target: large[uint32](g.Nodes())}
	for u := range f.source {
		f.source[u], f.target[u] = unlabelled, unlabelled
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
				f.source[u] = f.labels()
			}
			if receives {
				f.target[u] = f.labels()
			}
			f.node = append(f.node, u)
		}
	}
	label(true, false)
	f.firstColumn = f.labels()
	label(true, true)
	f.rows = f.labels()
	label(false, true)
	f.complement = model <= FreeLoops && 2*int64(g.Arcs()) > f.places()
	return f
}

func (f *frame) labels() uint32 { return uint32(len(f.node)) }

// places returns the number of arcs that could exist.
func (f *frame) places() int64 {
	return int64(f.rows)*int64(f.labels()-f.firstColumn) - int64(f.rows-f.firstColumn)
}

// fits reports whether u→v, in labels, could exist.
func (f *frame) fits(u, v uint32) bool {
	return u < f.rows && v >= f.firstColumn && v < f.labels() && u != v
}

// arcs returns the arcs that a chain on g moves, in labels, grouped by source.
func (f *frame) arcs(g *Graph) []Arc {
	count := g.Arcs()
	if f.complement {
		count = int(f.places()) - count
	}
	arcs := large[Arc](count)[:0]
	for u := range f.rows {
		if !f.complement {
			for _, v := range g.Out(f.node[u]) {
				arcs = append(arcs, Arc{u, f.target[v]})
			}
			continue
		}
		for v := f.firstColumn; v < f.labels(); v++ {
			if u != v && !g.Has(f.node[u], f.node[v]) {
				arcs = append(arcs, Arc{u, v})
			}
		}
	}
	return arcs
}

func (f *frame) unlabel(a Arc) Arc { return Arc{f.node[a.Source], f.node[a.Target]} }
