package chain

import (
	"math"
	"slices"
)

// A witness gathers evidence that an arc u→v should have moved. It has a rival r, a node that
// lacks the arc r→v, and it lasts for as long as both facts hold.
//
// Suppose that u has s arcs whose targets r could take. Each arc r→x whose target u could take
// gives a swap that moves v to r, and a graph that arises in this way does so from at most s
// graphs. So if W is the sum of the odds of those swaps, the expectation of 1 + W/s over the
// graphs in which the witness holds, with 0 for the others, is at most 1. The product of these
// factors over independent samples therefore reaches 2^b with a probability of at most 2^−b.
// A sample adds min(W/s, 1) bits, which is at most the logarithm of its factor.
//
// If u→v, v→r and r→u form a one-way cycle, its reversal takes the place of the swaps.
//
// The fields are exported for encoding/binary.
type witness struct {
	Node, Partner, Rival uint32 // u, v and r
	Incoming             bool   // every arc above is reversed
	Triangle             bool
	Samples              uint32 // in which evidence was sought
	Bits                 float64
}

// A witness is no longer weighed once it has had trialSamples, with less than minBitsPerSample.
const (
	trialSamples     = 4
	minBitsPerSample = 1.0 / 8
)

func (x *witness) arc() Arc { return orient(x.Node, x.Partner, x.Incoming) }

func orient(u, v uint32, reversed bool) Arc {
	if reversed {
		return Arc{v, u}
	}
	return Arc{u, v}
}

// observe adds the evidence of a sample, and reports whether the witness still holds.
func (x *witness) observe(w *Watch, g *Graph) bool {
	view := layerView{w, g, layerSide{w.layerOf(w.first, x.arc()), x.Incoming}}
	u, v, r := x.Node, x.Partner, x.Rival
	if !view.has(u, v) || view.has(r, v) {
		return false
	}
	isWeak := x.Samples >= trialSamples && x.Bits < minBitsPerSample*float64(x.Samples)
	if isWeak || x.Samples == math.MaxUint32 {
		return true
	}
	x.Samples++
	switch {
	case x.Triangle && view.isCycle(u, v, r):
		before := view.odds(u, v) * view.odds(v, r) * view.odds(r, u)
		x.Bits += min(view.odds(v, u)*view.odds(r, v)*view.odds(u, r)/before, 1)
	case !x.Triangle:
		x.Bits += view.swapEvidence(u, v, r)
	}
	return true
}

// A layerSide is a layer, seen from the sources of its arcs or from their targets.
type layerSide struct {
	layer    int
	incoming bool
}

// A layerView is a layerSide of one graph.
type layerView struct {
	watch *Watch
	graph *Graph
	layerSide
}

func (view *layerView) neighbours(u uint32) []uint32 {
	if view.incoming {
		return view.graph.In(u)
	}
	return view.graph.Out(u)
}

func (view *layerView) hasInAnyLayer(u, v uint32) bool {
	_, found := slices.BinarySearch(view.neighbours(u), v)
	return found
}

func (view *layerView) isInLayer(u, v uint32) bool {
	return view.watch.layerOf(view.graph, orient(u, v, view.incoming)) == view.layer
}

func (view *layerView) has(u, v uint32) bool {
	return view.hasInAnyLayer(u, v) && view.isInLayer(u, v)
}

// couldTake reports whether a swap within the layer could give u an arc to v.
func (view *layerView) couldTake(u, v uint32) bool {
	l := view.watch.layout
	if u == v && l.options.Model != FreeLoops || view.hasInAnyLayer(u, v) {
		return false
	}
	return l.layers == nil || l.layers.rule.admits(view.graph, orient(u, v, view.incoming))
}

func (view *layerView) isCycle(u, v, r uint32) bool {
	oneWay := func(u, v uint32) bool { return view.has(u, v) && !view.hasInAnyLayer(v, u) }
	return oneWay(u, v) && oneWay(v, r) && oneWay(r, u)
}

func (view *layerView) odds(u, v uint32) float64 {
	l := view.watch.layout
	table, ok := l.options.Measure.(*Table)
	if !ok {
		return 1
	}
	odds := table.odds(orient(u, v, view.incoming))
	if l.layers != nil && l.layers.layers[view.layer].symmetric {
		odds *= table.odds(orient(v, u, view.incoming))
	}
	return odds
}

// swapEvidence returns min(W/s, 1), or less. Its time is bounded by the degree of u.
func (view *layerView) swapEvidence(u, v, r uint32) float64 {
	if !view.couldTake(r, v) {
		return 0
	}
	own, others := view.neighbours(u), view.neighbours(r)
	s := 0
	for _, x := range own {
		s += oneIf(view.couldTake(r, x) && view.isInLayer(u, x))
	}
	sum := 0.0
	for _, x := range others[:min(len(others), 4*len(own)+64)] {
		if view.couldTake(u, x) && view.isInLayer(r, x) {
			sum += view.odds(r, v) * view.odds(u, x) / (view.odds(u, v) * view.odds(r, x))
		}
		if sum >= float64(s) {
			return 1
		}
	}
	return sum / float64(s)
}

// degree returns the degree of u on this side of the layer.
func (w *Watch) degree(side layerSide, u uint32) int {
	switch layers := w.layout.layers; {
	case layers != nil:
		return int(layers.layers[side.layer].degrees[oneIf(side.incoming)][u])
	case side.incoming:
		return len(w.first.In(u))
	}
	return len(w.first.Out(u))
}

// chooseWitnesses gives a witness to each node that has unmoved arcs, on each side of each
// layer. The degrees explain an arc the least if its partner has a low degree and its rival a
// high one.
func (w *Watch) chooseWitnesses(g *Graph) {
	const none, taken = math.MaxUint32, math.MaxUint32 - 1
	var sides []layerSide
	partners := map[layerSide][]uint32{}
	partnersOf := func(side layerSide) []uint32 {
		if partners[side] == nil {
			partners[side] = slices.Repeat([]uint32{none}, g.Nodes())
			sides = append(sides, side)
		}
		return partners[side]
	}
	for _, x := range w.witnesses {
		partnersOf(layerSide{w.layerOf(w.first, x.arc()), x.Incoming})[x.Node] = taken
	}
	for _, a := range w.unmovedArcs() {
		layer := w.layerOf(w.first, a)
		for _, incoming := range [...]bool{false, true} {
			if incoming && w.isSymmetric(layer) {
				break // The reverse arc covers that side.
			}
			ends, opposite := orient(a.Source, a.Target, incoming), layerSide{layer, !incoming}
			best := &partnersOf(layerSide{layer, incoming})[ends.Source]
			if *best == none ||
				*best != taken && w.degree(opposite, ends.Target) < w.degree(opposite, *best) {
				*best = ends.Target
			}
		}
	}
	for _, side := range sides {
		view := layerView{w, g, side}
		rivals := map[uint32]int{} // by partner
		for node, v := range partners[side] {
			if v == none || v == taken {
				continue
			}
			if _, ok := rivals[v]; !ok {
				rivals[v] = w.findRival(&view, v)
			}
			if rivals[v] >= 0 {
				u, r := uint32(node), uint32(rivals[v])
				w.witnesses = append(w.witnesses, witness{
					Node:     u,
					Partner:  v,
					Rival:    r,
					Incoming: side.incoming,
					Triangle: view.isCycle(u, v, r) && view.swapEvidence(u, v, r) < 1,
				})
			}
		}
	}
}

// findRival returns the node of highest degree that has no arc to v, in the view's graph or in
// the first one. It returns −1 if there is none.
func (w *Watch) findRival(view *layerView, v uint32) int {
	first := layerView{w, w.first, view.layerSide}
	for _, r := range w.rankedNodes(view.layerSide) {
		if first.hasInAnyLayer(r, v) || view.hasInAnyLayer(r, v) {
			continue
		}
		// A one-way arc v→r may forbid a swap, but it is also one side of a cycle.
		if view.couldTake(r, v) || view.has(v, r) {
			return int(r)
		}
	}
	return -1
}

// rankedNodes returns the nodes that have arcs on a side, in descending order of degree.
func (w *Watch) rankedNodes(side layerSide) []uint32 {
	if w.ranked[side] != nil {
		return w.ranked[side]
	}
	var keys []uint64
	for u := range uint32(w.first.Nodes()) {
		if degree := w.degree(side, u); degree > 0 {
			keys = append(keys, uint64(MaxSize-degree)<<32|uint64(u))
		}
	}
	slices.Sort(keys)
	for _, key := range keys {
		w.ranked[side] = append(w.ranked[side], uint32(key))
	}
	return w.ranked[side]
}
