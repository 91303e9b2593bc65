package chain

import (
	"fmt"
	"iter"
)

// A partChain is a chain on one part, as a graph of its own.
type partChain struct {
	chain *Chain
	nodes []uint32 // of the whole graph, by node of the part
	// mirrored is set for an undirected part whose edges all join two sets of nodes. The chain
	// is then a directed one, with arcs from one set to the other.
	mirrored bool
}

func newPartChains(l *Layout, o Options, t tuning) []partChain {
	p := l.parts
	chains := make([]partChain, p.Len())
	// These give each vertex its node within its part.
	local := [2][]uint32{make([]uint32, len(p.source)), make([]uint32, len(p.source))}
	for u := range uint32(len(p.source)) {
		for kind, c := range [...]uint32{sourceVertex: p.source[u], targetVertex: p.target[u]} {
			if c == noComponent || p.parts[p.partOf[c]].component != c {
				continue
			}
			own := &chains[p.partOf[c]]
			if kind == sourceVertex || p.source[u] != c {
				own.nodes = append(own.nodes, u)
			}
			local[kind][u] = uint32(len(own.nodes) - 1)
		}
	}
	for k := range chains {
		own, component := &chains[k], p.parts[k].component
		g := &Graph{out: lists{first: []uint32{0}}}
		for _, u := range own.nodes {
			if p.source[u] == component {
				for _, v := range l.graph.Out(u) {
					if p.target[v] == component {
						g.out.items = append(g.out.items, local[targetVertex][v])
					}
				}
			}
			g.out.first = append(g.out.first, uint32(len(g.out.items)))
		}
		g.in.transpose(&g.out)
		own.mirrored = p.parts[k].mirrored
		own.chain = buildChain(g, own.options(o, k), t)
	}
	return chains
}

// options turns the options for the whole graph into those for the part of the given number.
func (p *partChain) options(o Options, number int) Options {
	o.Label += fmt.Sprint("\x00part ", number)
	if p.mirrored {
		o.Model = Directed
	}
	if table, ok := o.Measure.(*Table); ok {
		o.Measure = table.forNodes(p.nodes)
	}
	return o
}

// arcs yields the part's current arcs, in the nodes of the whole graph.
func (p *partChain) arcs() iter.Seq[Arc] {
	return func(yield func(Arc) bool) {
		for a := range p.chain.currentArcs() {
			u, v := p.nodes[a.Source], p.nodes[a.Target]
			if !yield(Arc{u, v}) || p.mirrored && !yield(Arc{v, u}) {
				return
			}
		}
	}
}
