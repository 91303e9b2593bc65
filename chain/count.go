package chain

import "slices"

// A Counter counts small subgraphs in a series of graphs. The zero value is ready for
// Reset. From one graph to the next it reuses its memory, and any results that depend
// only on the degrees. It is not safe for concurrent use.
type Counter struct {
	g                 *Graph
	outFirst, inFirst []uint32 // the degrees for which the plans and fixedSquares are valid

	biFanCounter            biFanCounter
	triangleCounter         triangleCounter
	hasBiFans, hasTriangles bool

	fixedSquares int64
	hasFixed     bool
}

// Triangles counts the triads in which all three pairs are joined, by their
// Holland–Leinhardt class. Each set of three nodes counts once.
type Triangles struct {
	T030T int64 // a→b→c, a→c: the feed-forward loop
	T030C int64 // a→b→c→a
	T120D int64 // a↔c, a←b→c
	T120U int64 // a↔c, a→b←c
	T120C int64 // a↔c, a→b→c
	T210  int64 // a↔c, b↔c, a→b
	T300  int64 // all six arcs
}

// Reset makes g the graph to count. Each count is computed at most once until
// the next Reset, and g must not change meanwhile.
func (c *Counter) Reset(g *Graph) {
	c.g, c.hasBiFans, c.hasTriangles = g, false, false
	if slices.Equal(c.outFirst, g.out.first) && slices.Equal(c.inFirst, g.in.first) {
		return
	}
	c.outFirst = append(c.outFirst[:0], g.out.first...)
	c.inFirst = append(c.inFirst[:0], g.in.first...)
	c.biFanCounter.planned, c.triangleCounter.planned, c.hasFixed = false, false, false
}

// BiFans returns the number of ways to choose two sources and two targets with
// all four arcs between them, whatever other arcs there are. A self-loop can be
// one of the four.
func (c *Counter) BiFans() int64 {
	if !c.hasBiFans {
		c.biFanCounter.count(c.g)
		c.hasBiFans = true
	}
	return c.biFanCounter.total
}

// Triangles returns the number of closed triads of each class. It ignores self-loops.
func (c *Counter) Triangles() Triangles {
	c.countTriangles()
	n := &c.triangleCounter.classes
	return Triangles{
		T030T: n[class030T],
		T030C: n[class030C],
		T120D: n[class120D],
		T120U: n[class120U],
		T120C: n[class120C],
		T210:  n[class210],
		T300:  n[class300],
	}
}

// Mutual returns the number of pairs of distinct nodes with an arc each way.
// It shares its work with Triangles.
func (c *Counter) Mutual() int64 {
	c.countTriangles()
	return c.triangleCounter.mutual
}

func (c *Counter) countTriangles() {
	if !c.hasTriangles {
		c.triangleCounter.count(c.g)
		c.hasTriangles = true
	}
}

// A degreeOrder lists the nodes of degree two or more, largest degree first.
// No other node lies on a cycle.
type degreeOrder struct {
	nodes []uint32
	next  []uint32 // by degree: the position in nodes for the next node of that degree
}

func (o *degreeOrder) sort(nodes int, degree func(uint32) uint32) {
	largest := uint32(0)
	for u := range uint32(nodes) {
		largest = max(largest, degree(u))
	}
	o.next = zeroed(o.next, int(largest)+1)
	for u := range uint32(nodes) {
		o.next[degree(u)]++
	}
	end := uint32(0)
	for d := largest; d >= 2; d-- {
		o.next[d], end = end, end+o.next[d]
	}
	o.nodes = zeroed(o.nodes, int(end))
	for u := range uint32(nodes) {
		if d := degree(u); d >= 2 {
			o.nodes[o.next[d]] = u
			o.next[d]++
		}
	}
}

func (l *lists) lengthOf(u uint32) uint32 { return l.first[u+1] - l.first[u] }

// oneIf returns 1 if b is true and 0 otherwise. It compiles without a branch.
func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
