package chain

import "math"

// A measureAdapter applies a Measure to the moves of a chain. A Measure works with nodes
// and present arcs, whereas a chain works with labels and may move absent arcs.
type measureAdapter struct {
	chain    *Chain
	measure  Measure
	table    *Table // the measure with classes by label, if it is a Table
	nodeMove Move   // the argument of Measure.Change, kept to reuse its memory
}

func newMeasureAdapter(c *Chain, measure Measure) *measureAdapter {
	ad := &measureAdapter{chain: c, measure: measure}
	if t, ok := measure.(*Table); ok {
		ad.table = t.forNodes(c.labelling.node)
	}
	return ad
}

// ratio returns exp(H−H'), the weight of the graph after m divided by its weight before.
func (ad *measureAdapter) ratio(m *move) float64 {
	l := &ad.chain.labelling
	if ad.table != nil {
		before, after := 1.0, 1.0
		for k := range m.size {
			before *= ad.table.odds(m.old[k])
			after *= ad.table.odds(m.added(k))
		}
		if l.complement {
			return before / after
		}
		return after / before
	}
	removed, added := ad.nodeMove.Removed[:0], ad.nodeMove.Added[:0]
	for k := range m.size {
		removed, added = append(removed, l.unlabel(m.old[k])),
			append(added, l.unlabel(m.added(k)))
	}
	if l.complement {
		removed, added = added, removed
	}
	ad.nodeMove = Move{Removed: removed, Added: added}
	return math.Exp(-ad.measure.Change(chainView{ad.chain}, &ad.nodeMove))
}

// A chainView is the View of a chain's current graph.
type chainView struct{ chain *Chain }

func (v chainView) Has(source, target uint32) bool {
	c := v.chain
	if int(max(source, target)) >= len(c.labelling.source) {
		return false
	}
	a := Arc{c.labelling.source[source], c.labelling.target[target]}
	if c.model == Undirected {
		a = ascending(a)
	}
	return c.labelling.allows(a.Source, a.Target) &&
		c.set.has(a.Source, a.Target) != c.labelling.complement
}
