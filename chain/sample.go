package chain

import "math"

// Graph returns the current graph. It reuses the memory of dst, unless that is
// nil or the chain's first graph. dst must not be another chain's first graph.
func (c *Chain) Graph(dst *Graph) *Graph {
	if dst == nil || dst == c.start {
		dst = new(Graph)
	}
	f, out := &c.frame, &dst.out
	out.resize(c.start.Nodes(), c.start.Arcs())
	copy(out.first, c.start.out.first)
	switch {
	case c.model == Undirected:
		c.listEdges(out)
	case f.complement:
		for u := range f.rows {
			row := out.of(f.node[u])[:0]
			for v := f.firstColumn; v < f.labels(); v++ {
				if u != v && !c.set.has(u, v) {
					row = append(row, f.node[v])
				}
			}
		}
	default:
		for u := range f.rows {
			row := out.of(f.node[u])
			for k, a := range c.row(u) {
				row[k] = f.node[a.Target]
			}
		}
	}
	dst.order()
	return dst
}

// Missing returns the number of arcs of g that the current graph lacks. g must
// be a graph that this chain could be at, such as an earlier sample.
func (c *Chain) Missing(g *Graph) int {
	switch {
	case c.model == Undirected:
		return g.Arcs() - 2*c.sharedEdges(g)
	case c.frame.complement:
		return c.sharedArcs(g)
	}
	return g.Arcs() - c.sharedArcs(g)
}

// sharedArcs counts the arcs of g among c.arcs. It marks one row at a time, as
// the marks stay in the cache where the set would not.
func (c *Chain) sharedArcs(g *Graph) (shared int) {
	f, target := &c.frame, c.frame.target
	marks, stamp := c.marks, uint16(math.MaxUint16)
	for u := range f.rows {
		if stamp++; stamp == 0 {
			c.marks = zeroed(c.marks, len(f.node))
			marks, stamp = c.marks, 1
		}
		for _, a := range c.row(u) {
			marks[a.Target] = stamp
		}
		for _, v := range g.Out(f.node[u]) {
			shared += oneIf(marks[target[v]] == stamp)
		}
	}
	return shared
}

func (c *Chain) sharedEdges(g *Graph) (shared int) {
	for a := range g.All() {
		if a.Source < a.Target {
			shared += oneIf(c.set.has(c.frame.source[a.Source], c.frame.target[a.Target]))
		}
	}
	return shared
}
