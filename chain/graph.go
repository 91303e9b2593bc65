package chain

import (
	"fmt"
	"iter"
	"slices"
)

// MaxSize is the largest number of nodes, and of arcs, in a Graph.
const MaxSize = 1<<31 - 1

// An Arc leads from Source to Target.
type Arc struct{ Source, Target uint32 }

// A Graph is a directed graph on the nodes 0 to Nodes()-1, with no repeated
// arc. An undirected graph holds each edge as two arcs.
//
// A Graph changes only when it is passed as the destination of a call, and is
// otherwise safe for concurrent use.
type Graph struct {
	out, in lists
}

// lists holds one ascending list per node: items[first[u]:first[u+1]].
type lists struct {
	first []uint32
	items []uint32
}

func (l *lists) of(u uint32) []uint32 { return l.items[l.first[u]:l.first[u+1]] }

// NewGraph returns the graph with the given arcs, in any order. A repeated arc
// or a node out of range is an error.
func NewGraph(nodes int, arcs []Arc) (*Graph, error) {
	if nodes < 0 || nodes > MaxSize || len(arcs) > MaxSize {
		return nil, fmt.Errorf("chain: %d nodes and %d arcs: each must be from 0 to %d",
			nodes, len(arcs), MaxSize)
	}
	for _, a := range arcs {
		if int(max(a.Source, a.Target)) >= nodes {
			return nil, fmt.Errorf("chain: arc %d→%d: nodes must be below %d",
				a.Source, a.Target, nodes)
		}
	}
	g := new(Graph)
	g.fill(nodes, arcs)
	for u := range uint32(nodes) {
		row := g.Out(u)
		for i := 1; i < len(row); i++ {
			if row[i] == row[i-1] {
				return nil, fmt.Errorf("chain: arc %d→%d is repeated: list each arc once",
					u, row[i])
			}
		}
	}
	return g, nil
}

// NewSortedGraph returns the graph in which node u has the targets
// targets[first[u]:first[u+1]], which must be in ascending order. The graph keeps both
// slices, so this needs half as much memory as NewGraph.
func NewSortedGraph(first, targets []uint32) (*Graph, error) {
	nodes := len(first) - 1
	sizesInRange := nodes >= 0 && nodes <= MaxSize && len(targets) <= MaxSize
	coversTargets := sizesInRange && first[0] == 0 && int(first[nodes]) == len(targets)
	if !coversTargets || !slices.IsSorted(first) {
		return nil, fmt.Errorf(
			"chain: first must rise from 0 to the %d targets, with at most %d of either",
			len(targets), MaxSize)
	}
	g := &Graph{out: lists{first, targets}}
	for u := range uint32(nodes) {
		least := uint32(0)
		for _, v := range g.Out(u) {
			if v < least || int(v) >= nodes {
				return nil, fmt.Errorf("chain: arc %d→%d: targets must ascend, and be below %d",
					u, v, nodes)
			}
			least = v + 1
		}
	}
	g.in.transpose(&g.out)
	return g, nil
}

// fill sets g to the graph with the given arcs, reusing its memory.
func (g *Graph) fill(nodes int, arcs []Arc) {
	g.out.resize(nodes, len(arcs))
	clear(g.out.first)
	for _, a := range arcs {
		g.out.first[a.Source]++
	}
	end := uint32(0)
	for u, degree := range g.out.first {
		end += degree
		g.out.first[u] = end
	}
	for _, a := range arcs {
		g.out.first[a.Source]--
		g.out.items[g.out.first[a.Source]] = a.Target
	}
	g.sortLists()
}

// sortLists sorts the out-lists and derives the in-lists, in linear time.
func (g *Graph) sortLists() {
	g.in.transpose(&g.out)
	g.out.transpose(&g.in)
}

func (l *lists) resize(nodes, items int) {
	l.first, l.items = resized(l.first, nodes+1), resized(l.items, items)
}

// transpose sets l to src with every arc reversed. The lists of src need not be sorted.
func (l *lists) transpose(src *lists) {
	nodes := len(src.first) - 1
	l.resize(nodes, len(src.items))
	first, items := l.first, l.items
	clear(first)
	for _, v := range src.items {
		first[v]++
	}
	end := uint32(0)
	for v, degree := range first {
		end += degree
		first[v] = end
	}
	for u := nodes - 1; u >= 0; u-- {
		for _, v := range src.of(uint32(u)) {
			first[v]--
			items[first[v]] = uint32(u)
		}
	}
}

// Nodes returns the number of nodes.
func (g *Graph) Nodes() int { return max(len(g.out.first)-1, 0) }

// Arcs returns the number of arcs.
func (g *Graph) Arcs() int { return len(g.out.items) }

// Out returns the targets of u's arcs, ascending. The caller must not change them.
func (g *Graph) Out(u uint32) []uint32 { return g.out.of(u) }

// In returns the sources of the arcs into v, ascending. The caller must not change them.
func (g *Graph) In(v uint32) []uint32 { return g.in.of(v) }

// Has reports whether the arc u→v exists.
func (g *Graph) Has(u, v uint32) bool {
	_, found := slices.BinarySearch(g.Out(u), v)
	return found
}

// Symmetric reports whether every arc has its reverse, as in an undirected graph.
func (g *Graph) Symmetric() bool {
	return slices.Equal(g.out.first, g.in.first) && slices.Equal(g.out.items, g.in.items)
}

// All yields the arcs by source, then by target.
func (g *Graph) All() iter.Seq[Arc] {
	return func(yield func(Arc) bool) {
		for u := range uint32(g.Nodes()) {
			for _, v := range g.Out(u) {
				if !yield(Arc{u, v}) {
					return
				}
			}
		}
	}
}
