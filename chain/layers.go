package chain

// A layeredConstraint divides the arcs into layers, in each of which every node keeps its
// degrees. It is for directed models.
type layeredConstraint interface {
	Constraint
	layers() []layer
	// layerOf returns the layer of an arc of g.
	layerOf(g View, a Arc) int
	// admits reports whether a swap within a layer may put an arc on a pair that has none.
	admits(g View, pair Arc) bool
}

type layer struct {
	name      string // a plural
	symmetric bool   // it holds the reverse of each of its arcs, and they move together
}

// A layering divides the arcs of a graph by layer and by part.
//
// Each layer is a graph with fixed degrees, and so has parts and forced arcs of its own. An
// arc is movable if it is forced neither there nor in the whole graph. A stratum holds the
// movable arcs of one layer whose sources share both their parts, and every move within a
// layer lies in one stratum.
type layering struct {
	rule    layeredConstraint
	parts   *Parts // of the whole graph
	layers  []layerIndex
	inUse   int   // the number of layers that have arcs
	movable int64 // the number of movable arcs
}

type layerIndex struct {
	layer
	parts   *Parts
	degrees [2][]uint32 // by kind of vertex, and then by node
	windows []window    // by node
}

// A chain keeps each source's movable arcs at the start of its row, sorted by layer. A window
// is a range of that row which always contains those of one layer.
//
// It usually contains no others. But an arc that is forced in the whole graph may change its
// layer, and a movable arc of the same source then changes the other way.
type window struct {
	start, end uint32
	stratum    uint32 // unless the window is empty
	shared     bool   // it overlaps the window of another layer
}

func newLayering(
	g *Graph, parts *Parts, rule layeredConstraint, model Model,
) (*layering, []Stratum) {
	l := &layering{rule: rule, parts: parts}
	for k, own := range splitLayers(g, rule) {
		index := layerIndex{
			layer:   rule.layers()[k],
			parts:   FindParts(own, model),
			degrees: degreesOf(own),
			windows: make([]window, g.Nodes()),
		}
		for a := range own.All() {
			index.windows[a.Source].end += uint32(oneIf(index.parts.within(a)))
		}
		l.layers = append(l.layers, index)
		l.inUse += oneIf(own.Arcs() > 0)
	}
	for u := range uint32(g.Nodes()) {
		l.placeWindows(g, u)
	}
	return l, l.numberStrata()
}

// splitLayers returns the graph of each layer.
func splitLayers(g *Graph, rule layeredConstraint) []*Graph {
	graphs := make([]*Graph, len(rule.layers()))
	for k := range graphs {
		graphs[k] = &Graph{out: lists{first: make([]uint32, 1, g.Nodes()+1)}}
	}
	for u := range uint32(g.Nodes()) {
		for _, v := range g.Out(u) {
			out := &graphs[rule.layerOf(g, Arc{u, v})].out
			out.items = append(out.items, v)
		}
		for _, own := range graphs {
			own.out.first = append(own.out.first, uint32(len(own.out.items)))
		}
	}
	for _, own := range graphs {
		own.in.transpose(&own.out)
	}
	return graphs
}

func degreesOf(g *Graph) (degrees [2][]uint32) {
	for kind, list := range [...]*lists{sourceVertex: &g.out, targetVertex: &g.in} {
		degrees[kind] = make([]uint32, g.Nodes())
		for u := range degrees[kind] {
			degrees[kind][u] = list.first[u+1] - list.first[u]
		}
	}
	return degrees
}

// placeWindows sets the windows of u. On entry, the end of each is the number of u's arcs that
// are free within that layer.
func (l *layering) placeWindows(g *Graph, u uint32) {
	var forced, movable uint32 // among those arcs
	for _, v := range g.Out(u) {
		// The layer is looked up only for the few arcs that need it.
		a := Arc{u, v}
		if !l.parts.within(a) && l.layers[l.rule.layerOf(g, a)].parts.within(a) {
			forced++
		}
	}
	for k := range l.layers {
		movable += l.layers[k].windows[u].end
	}
	movable -= forced
	l.movable += int64(movable)
	before := uint32(0)
	for k := range l.layers {
		w := &l.layers[k].windows[u]
		free := w.end
		if free > 0 {
			w.start, w.end = max(before, forced)-forced, min(before+free, movable)
			w.shared = forced > 0 && free < movable+forced
		}
		before += free
	}
}

func (l *layering) numberStrata() (strata []Stratum) {
	for _, index := range l.layers {
		first := len(strata)
		numbers := map[[2]uint32]uint32{}
		for u := range index.windows {
			w := &index.windows[u]
			if w.start == w.end {
				continue
			}
			key := [2]uint32{l.parts.source[u], index.parts.source[u]}
			if _, ok := numbers[key]; !ok {
				numbers[key] = uint32(len(strata))
				strata = append(strata, Stratum{Layer: index.name})
			}
			w.stratum = numbers[key]
			strata[w.stratum].Links += int64(w.end - w.start)
		}
		for i := first; i < len(strata) && index.symmetric; i++ {
			strata[i].Links = (strata[i].Links + 1) / 2
		}
	}
	return strata
}

// movableLayer returns the layer of an arc of g, and whether the arc is movable.
func (l *layering) movableLayer(g View, a Arc) (layer int, movable bool) {
	layer = l.rule.layerOf(g, a)
	return layer, l.parts.within(a) && l.layers[layer].parts.within(a)
}
