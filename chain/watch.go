package chain

import (
	"cmp"
	"encoding/binary"
	"iter"
	"math/bits"
	"slices"
)

// A Watch follows the samples of one chain, and looks for free arcs that never move although
// chance cannot explain it. They show a bottleneck that the parts do not.
//
// Between two nodes of high degree, an arc may rightly be in every sample. So the watch needs
// evidence, and takes it from witnesses; see [witness].
type Watch struct {
	layout *Layout
	first  *Graph
	// unmoved has a bit for each arc of first, which is set while the arc is movable and has
	// been in every sample, in the same layer. It is nil once no bit is set.
	unmoved   []uint64
	samples   int64
	witnesses []witness
	ranked    map[layerSide][]uint32 // the nodes in descending order of degree
}

// An Unmoved is an arc that was in every sample. If the samples were independent, what was seen
// of it had a probability of at most 2^−Bits.
type Unmoved struct {
	Arc  Arc
	Bits float64
}

// NewWatch returns a watch on the arcs of first, which must be a graph of the layout's ensemble
// and must not change while the watch is in use.
//
// Under a Measure that is not a Table, or a Constraint that has no layers, it finds nothing.
func (l *Layout) NewWatch(first *Graph) *Watch {
	w := &Watch{layout: l, first: first, ranked: map[layerSide][]uint32{}}
	_, isTable := l.options.Measure.(*Table)
	knowsOdds := l.options.Measure == nil || isTable
	knowsMoves := l.options.constraint() == nil || l.layers != nil
	if knowsOdds && knowsMoves && len(l.strata) > 0 {
		w.unmoved = slices.Repeat([]uint64{^uint64(0)}, first.Arcs()/64+1)
		w.unmoved[first.Arcs()/64] = 1<<(first.Arcs()%64) - 1
	}
	return w
}

// Observe adds the next sample.
func (w *Watch) Observe(g *Graph) {
	if w.unmoved == nil {
		return
	}
	w.samples++
	left := 0
	for k, a := range w.unmovedArcs() {
		if g.Has(a.Source, a.Target) && w.staysInLayer(g, a) {
			left++
		} else {
			w.unmoved[k/64] &^= 1 << (k % 64)
		}
	}
	if left == 0 {
		w.unmoved, w.witnesses = nil, nil
		return
	}
	alive := w.witnesses[:0]
	for _, witness := range w.witnesses {
		if witness.observe(w, g) {
			alive = append(alive, witness)
		}
	}
	w.witnesses = alive
	// Choosing takes a pass over the nodes, so it is done only at 2, 3, 4, 6, 8, 12 and so on.
	if odd := w.samples >> bits.TrailingZeros64(uint64(w.samples)); odd <= 3 && w.samples > 1 {
		w.chooseWitnesses(g)
	}
}

// staysInLayer reports whether an arc of both g and w.first is movable, and is in the same
// layer in both.
func (w *Watch) staysInLayer(g *Graph, a Arc) bool {
	if w.layout.layers == nil {
		return w.layout.parts.within(a)
	}
	layer, movable := w.layout.layers.movableLayer(g, a)
	return movable && layer == w.layerOf(w.first, a)
}

func (w *Watch) layerOf(g *Graph, a Arc) int {
	if w.layout.layers == nil {
		return 0
	}
	return w.layout.layers.rule.layerOf(g, a)
}

// unmovedArcs yields the arcs whose bits are set, each with the number of its bit.
func (w *Watch) unmovedArcs() iter.Seq2[int, Arc] {
	return func(yield func(int, Arc) bool) {
		out, u := &w.first.out, uint32(0)
		for i, word := range w.unmoved {
			for ; word != 0; word &= word - 1 {
				k := 64*i + bits.TrailingZeros64(word)
				for int(out.first[u+1]) <= k {
					u++
				}
				if !yield(k, Arc{u, out.items[k]}) {
					return
				}
			}
		}
	}
}

// Unmoved returns the arcs for which there is evidence, the strongest first. An undirected edge
// or a mutual pair is listed once, from its lower node.
func (w *Watch) Unmoved() []Unmoved {
	strongest := map[Arc]float64{}
	for _, witness := range w.witnesses {
		a := witness.arc()
		if w.isSymmetric(w.layerOf(w.first, a)) {
			a = ascending(a)
		}
		if witness.Bits > 0 {
			strongest[a] = max(strongest[a], witness.Bits)
		}
	}
	var list []Unmoved
	for a, bits := range strongest {
		list = append(list, Unmoved{a, bits})
	}
	slices.SortFunc(list, func(a, b Unmoved) int {
		return cmp.Or(
			cmp.Compare(b.Bits, a.Bits),
			cmp.Compare(a.Arc.Source, b.Arc.Source),
			cmp.Compare(a.Arc.Target, b.Arc.Target),
		)
	})
	return list
}

func (w *Watch) isSymmetric(layer int) bool {
	l := w.layout
	return l.options.Model == Undirected || l.layers != nil && l.layers.layers[layer].symmetric
}

// Checkpoint appends the watch's whole state to dst. That is nothing once every arc has moved.
// Otherwise it is the number of samples, the bits, and the witnesses, all little-endian.
func (w *Watch) Checkpoint(dst []byte) []byte {
	if w.unmoved == nil {
		return dst
	}
	for _, field := range []any{w.samples, w.unmoved, w.witnesses} {
		var err error
		if dst, err = binary.Append(dst, binary.LittleEndian, field); err != nil {
			panic(err) // every field has a fixed size
		}
	}
	return dst
}

// Restore loads a checkpoint into a new watch with the same layout and first graph. After an
// error the watch must not be used.
func (w *Watch) Restore(checkpoint []byte) error {
	if len(checkpoint) == 0 {
		w.unmoved = nil
		return nil
	}
	size, words := binary.Size(witness{}), len(w.unmoved)
	witnessBytes := len(checkpoint) - 8 - 8*words
	if words == 0 || witnessBytes < 0 || witnessBytes%size != 0 {
		return errBadCheckpoint
	}
	w.witnesses = make([]witness, witnessBytes/size)
	for _, field := range []any{&w.samples, w.unmoved, w.witnesses} {
		used, err := binary.Decode(checkpoint, binary.LittleEndian, field)
		if err != nil {
			return errBadCheckpoint
		}
		checkpoint = checkpoint[used:]
	}
	outOfRange := func(x witness) bool {
		return int(max(x.Node, x.Partner, x.Rival)) >= w.first.Nodes()
	}
	extraBits := w.unmoved[words-1] >> (w.first.Arcs() % 64)
	if w.samples < 0 || extraBits != 0 || slices.ContainsFunc(w.witnesses, outOfRange) {
		return errBadCheckpoint
	}
	return nil
}
