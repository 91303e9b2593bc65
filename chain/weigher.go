package chain

import "math"

// A weigher applies a Measure, which speaks of nodes and present arcs, to moves
// on labels and perhaps on absent arcs.
type weigher struct {
	chain   *Chain
	measure Measure
	table   *Table // the measure with classes by label, if it is a Table
	shown   Move
}

func newWeigher(c *Chain, measure Measure) *weigher {
	w := &weigher{chain: c, measure: measure}
	if t, ok := measure.(*Table); ok {
		w.table = &Table{Columns: t.Columns, Odds: t.Odds}
		for _, u := range c.frame.node {
			w.table.SourceClass = append(w.table.SourceClass, t.SourceClass[u])
			w.table.TargetClass = append(w.table.TargetClass, t.TargetClass[u])
		}
	}
	return w
}

// ratio returns exp(H−H'): the weight of the graph after m over that before.
func (w *weigher) ratio(m *move) float64 {
	f := &w.chain.frame
	if w.table != nil {
		before, after := 1.0, 1.0
		for k := range m.size {
			before *= w.table.odds(m.old[k])
			after *= w.table.odds(m.added(k))
		}
		if f.complement {
			return before / after
		}
		return after / before
	}
	removed, added := w.shown.Removed[:0], w.shown.Added[:0]
	for k := range m.size {
		removed, added = append(removed, f.unlabel(m.old[k])), append(added, f.unlabel(m.added(k)))
	}
	if f.complement {
		removed, added = added, removed
	}
	w.shown = Move{Removed: removed, Added: added}
	return math.Exp(-w.measure.Change(w, &w.shown))
}

// Has implements View.
func (w *weigher) Has(source, target uint32) bool {
	c := w.chain
	if int(max(source, target)) >= len(c.frame.source) {
		return false
	}
	a := Arc{c.frame.source[source], c.frame.target[target]}
	if c.model == Undirected {
		a = ascending(a)
	}
	return c.frame.fits(a.Source, a.Target) && c.set.has(a.Source, a.Target) != c.frame.complement
}
