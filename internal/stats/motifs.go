package stats

var selfLoops = column{
	Column: Column{Name: "self_loops", Title: "self-loops"},
	count:  func(m *Calculator) int64 { return m.dyadCounts().loops },
	limit:  atMostArcs,
}

var reciprocity = column{
	Column: Column{
		Name:      "reciprocity",
		Title:     "reciprocity",
		Undefined: "there are no arcs between distinct nodes",
	},
	ratio: func(m *Calculator) float64 {
		d := m.dyadCounts()
		return quotient(2*d.mutual, 2*d.mutual+d.oneWay)
	},
}

var transitivity = column{
	Column: Column{
		Name:      "transitivity",
		Title:     "transitivity",
		Undefined: "no path of two arcs joins three nodes",
	},
	ratio: func(m *Calculator) float64 {
		d := m.dyadCounts()
		t := m.counter.Triangles()
		closed := t.T030T + t.T120C + 2*(t.T120D+t.T120U) + 3*t.T210 + 6*t.T300
		return quotient(closed, d.inOut+d.mutualOut+d.mutualIn+2*d.mutualMutual)
	},
}

var biFans = column{
	Column: Column{Name: "bifans", Title: "bi-fans"},
	count: func(m *Calculator) int64 {
		if m.catalogue.selfLoops {
			return m.counter.BiFans() - m.loopedBiFans()
		}
		return m.counter.BiFans()
	},
	limit: atMostArcPairs,
}

// loopedBiFans counts the bi-fans that include a self-loop: u→u, u→y, w→u, w→y.
func (m *Calculator) loopedBiFans() int64 {
	var all, twice int64
	for _, u := range m.nodeRoles().intermediates {
		if !m.g.Has(u, u) {
			continue
		}
		m.marked.reset(m.g.Out(u))
		for _, w := range m.g.In(u) {
			if w == u {
				continue
			}
			all += int64(m.marked.count(m.g.Out(w))) - 1
			if w < u && m.g.Has(w, w) && m.g.Has(u, w) {
				twice++
			}
		}
	}
	return all - twice
}

var triangles = column{
	Column: Column{Name: "triangles", Title: "triangles"},
	count:  func(m *Calculator) int64 { return m.counter.Triangles().T300 },
	limit:  atMostArcPairs,
}

var edgeTransitivity = column{
	Column: Column{
		Name:      "transitivity",
		Title:     "transitivity",
		Undefined: "no node has two neighbours",
	},
	ratio: func(m *Calculator) float64 {
		paths := int64(m.degreeMoments().sums[atSource][outDegree]) - int64(m.g.Arcs())
		return quotient(6*m.counter.Triangles().T300, paths)
	},
}

// fourCycles is half the number of bi-fans, because either pair of opposite nodes
// of a four-cycle can be the sources of a bi-fan.
var fourCycles = column{
	Column: Column{Name: "four_cycles", Title: "four-cycles"},
	count:  func(m *Calculator) int64 { return m.counter.BiFans() / 2 },
	limit:  atMostArcPairs,
}
