package stats

import "math/big"

// The sixteen triad classes of Holland and Leinhardt, in their order.
const (
	t003 = iota
	t012
	t102
	t021D
	t021U
	t021C
	t111D
	t111U
	t030T
	t030C
	t201
	t120D
	t120U
	t120C
	t210
	t300
)

// triadClasses names the classes. A code starts with the class's numbers of mutual,
// one-way and empty pairs.
var triadClasses = [...]struct{ code, title string }{
	t003:  {"003", "empty triad"},
	t012:  {"012", "single arc"},
	t102:  {"102", "single mutual pair"},
	t021D: {"021D", "out-star"},
	t021U: {"021U", "in-star"},
	t021C: {"021C", "three-chain"},
	t111D: {"111D", "arc into a mutual pair"},
	t111U: {"111U", "arc out of a mutual pair"},
	t030T: {"030T", "feed-forward loop"},
	t030C: {"030C", "three-cycle"},
	t201:  {"201", "mutual chain"},
	t120D: {"120D", "regulated mutual pair"},
	t120U: {"120U", "regulating mutual pair"},
	t120C: {"120C", "three-cycle with a mutual pair"},
	t210:  {"210", "semi-clique"},
	t300:  {"300", "clique"},
}

// A census counts the triads of each class. The count of empty triads is modulo 2^64.
type census [len(triadClasses)]int64

func triads() (list []statistic) {
	for class, about := range triadClasses {
		c := column{
			Column: Column{Name: "triad_" + about.code, Title: about.title},
			count:  func(m *Calculator) int64 { return m.triadCensus()[class] },
			limit:  atMostArcPairs,
		}
		switch class {
		case t003:
			c.limit = func(nodes, _ float64) float64 { return nodes * nodes * nodes / 6 }
			c.fullCount = emptyTriads
		case t012, t102:
			c.limit = func(nodes, arcs float64) float64 { return nodes * arcs }
		}
		list = append(list, newStatistic(c).inGroup("triads"))
	}
	return list
}

// emptyTriads returns the exact number of empty triads, in decimal.
func emptyTriads(m *Calculator) string {
	nodes := int64(m.g.Nodes())
	empty := new(big.Int).Binomial(nodes, 3)
	return empty.Sub(empty, big.NewInt(triples(nodes)-m.triadCensus()[t003])).String()
}

// triples returns n choose 3, modulo 2^64.
func triples(n int64) int64 {
	if n%3 == 2 {
		return pairs(n) * ((n - 2) / 3)
	}
	return pairs(n) / 3 * (n - 2)
}

// triadCensus counts the triads of each class. It gets the open classes by subtracting,
// from each kind of wedge, the wedges that lie in triangles. It gets the sparser classes
// from the dyads in the same way.
func (m *Calculator) triadCensus() *census {
	return m.census.get(func() (c census) {
		d := m.dyadCounts()
		t := m.counter.Triangles()
		nodes := int64(m.g.Nodes())
		c[t030T], c[t030C], c[t210], c[t300] = t.T030T, t.T030C, t.T210, t.T300
		c[t120D], c[t120U], c[t120C] = t.T120D, t.T120U, t.T120C
		c[t021D] = d.outOut - t.T030T - t.T120D
		c[t021U] = d.inIn - t.T030T - t.T120U
		c[t021C] = d.inOut - t.T030T - 3*t.T030C - t.T120C
		c[t111D] = d.mutualIn - 2*t.T120D - t.T120C - t.T210
		c[t111U] = d.mutualOut - 2*t.T120U - t.T120C - t.T210
		c[t201] = d.mutualMutual - t.T210 - 3*t.T300
		c[t012] = d.oneWay * (nodes - 2)
		c[t102] = d.mutual * (nodes - 2)
		c[t003] = triples(nodes)
		for class := t021D; class <= t300; class++ {
			code := triadClasses[class].code
			c[t102] -= int64(code[0]-'0') * c[class]
			c[t012] -= int64(code[1]-'0') * c[class]
			c[t003] -= c[class]
		}
		c[t003] -= c[t012] + c[t102]
		return c
	})
}

// dyadCounts counts joined pairs of nodes, and the wedges that two such pairs
// form at a shared node. In the names of the wedges, out and in mean one-way arcs.
type dyadCounts struct {
	loops, oneWay, mutual             int64
	outOut, inIn, inOut               int64
	mutualOut, mutualIn, mutualMutual int64
}

func (m *Calculator) dyadCounts() *dyadCounts {
	return m.dyads.get(func() (d dyadCounts) {
		arcs := int64(m.g.Arcs())
		sums := &m.degreeMoments().sums
		// Start as if all arcs were one-way, then correct the counts at the nodes that
		// have both in-arcs and out-arcs. Only those can have mutual pairs or self-loops.
		d.outOut = (int64(sums[atSource][outDegree]) - arcs) / 2
		d.inIn = (int64(sums[atTarget][inDegree]) - arcs) / 2
		for _, u := range m.nodeRoles().intermediates {
			targets, sources := m.g.Out(u), m.g.In(u)
			mutual := int64(m.marked.countCommon(targets, sources))
			out, in := int64(len(targets))-mutual, int64(len(sources))-mutual
			if m.catalogue.selfLoops && mutual > 0 && m.g.Has(u, u) {
				d.loops++
				mutual--
			}
			d.mutual += mutual
			d.outOut += pairs(out) - pairs(int64(len(targets)))
			d.inIn += pairs(in) - pairs(int64(len(sources)))
			d.inOut += in * out
			d.mutualOut += mutual * out
			d.mutualIn += mutual * in
			d.mutualMutual += pairs(mutual)
		}
		d.oneWay = arcs - d.loops - d.mutual
		d.mutual /= 2
		return d
	})
}
