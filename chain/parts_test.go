package chain

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// nearlyNested returns a small graph with many forced arcs. Each source and each target has a
// level. A pair has an arc if its levels are low, none if they are high, and is random between;
// a few pairs are then flipped. With twoMode, the arcs lead from the first half of the nodes to
// the second.
func nearlyNested(t fataler, rng *rand.Rand, nodes int, model Model, twoMode bool) *Graph {
	levels, flips := 1+rng.IntN(4), rng.IntN(3)
	level := func() []int {
		list := append(rng.Perm(nodes/2), rng.Perm(nodes-nodes/2)...)
		for u := range list {
			list[u] %= levels
		}
		return list
	}
	out, in := level(), level()
	if model == Undirected || rng.IntN(2) == 0 {
		in = out
	}
	var arcs []Arc
	for u := range nodes {
		for v := range nodes {
			allowed := u < v || u > v && model != Undirected || u == v && model == FreeLoops
			if twoMode {
				allowed = u < nodes/2 && v >= nodes/2
			}
			sum := out[u] + in[v] + 1
			present := sum < levels || sum == levels && rng.IntN(2) == 0
			if allowed && present != (rng.IntN(nodes*nodes) < flips) {
				arcs = append(arcs, Arc{uint32(u), uint32(v)})
			}
		}
	}
	g := mustGraph(t, nodes, arcs)
	if model == Undirected {
		return symmetrised(t, g)
	}
	return g
}

// enumerateUndirected lists the simple graphs with g's degrees.
func enumerateUndirected(t fataler, g *Graph) (graphs []*Graph) {
	nodes := uint32(g.Nodes())
	missing := degreesOf(g)[sourceVertex]
	var arcs []Arc
	var place func(u, v uint32)
	place = func(u, v uint32) {
		switch {
		case u == nodes:
			graphs = append(graphs, mustGraph(t, g.Nodes(), arcs))
		case missing[u] == 0:
			place(u+1, u+2)
		case v < nodes:
			place(u, v+1)
			if missing[v] > 0 {
				missing[u], missing[v] = missing[u]-1, missing[v]-1
				arcs = append(arcs, Arc{u, v}, Arc{v, u})
				place(u, v+1)
				arcs = arcs[:len(arcs)-2]
				missing[u], missing[v] = missing[u]+1, missing[v]+1
			}
		}
	}
	place(0, 1)
	return graphs
}

// enumeratedParts returns the finest division of the free pairs over which the graphs are a
// product. A graph is written as one bit for each pair.
func enumeratedParts(t *testing.T, graphs []uint64) (parts []uint64) {
	var differences []uint64
	for _, g := range graphs[1:] {
		differences = append(differences, g^graphs[0])
	}
	// A difference that contains no other cannot be split, and so lies within one part.
	for _, d := range differences {
		if slices.ContainsFunc(differences, func(e uint64) bool { return e != d && e&d == e }) {
			continue
		}
		merged := d
		parts = slices.DeleteFunc(parts, func(p uint64) bool {
			if p&d != 0 {
				merged |= p
			}
			return p&d != 0
		})
		parts = append(parts, merged)
	}
	product := 1
	for _, p := range parts {
		states := map[uint64]bool{}
		for _, g := range graphs {
			states[g&p] = true
		}
		product *= len(states)
	}
	if product != len(graphs) {
		t.Fatalf("there are %d graphs, but their parts give %d", len(graphs), product)
	}
	slices.Sort(parts)
	return parts
}

func pairBit(a Arc) uint64 { return 1 << (8*a.Source + a.Target) }

func TestPartsEqualEnumeration(t *testing.T) {
	for _, kind := range []struct {
		name    string
		model   Model
		twoMode bool
		nodes   int
	}{
		{"directed", Directed, false, 6},
		{"free loops", FreeLoops, false, 5},
		{"undirected", Undirected, false, 8},
		{"two-mode", Directed, true, 8},
	} {
		t.Run(kind.name, func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(1, 0))
			several, byRank := 0, 0
			for trial := range 20000 {
				g := nearlyNested(t, rng, kind.nodes-rng.IntN(2), kind.model, kind.twoMode)
				p := FindParts(g, kind.model)
				if trial >= 1000 && p.Len() < 2 { // Few graphs have several parts.
					continue
				}
				checkParts(t, g, kind.model, p)
				several += oneIf(p.Len() > 1)
				byRank += oneIf(slices.ContainsFunc(slices.Collect(g.All()), func(a Arc) bool {
					return p.within(a) && p.forcedByRank(a)
				}))
			}
			if several < 10 || kind.model == Undirected && byRank < 10 {
				t.Errorf("only %d had several parts, and %d needed ranks", several, byRank)
			}
		})
	}
}

func checkParts(t *testing.T, g *Graph, model Model, p *Parts) {
	graphs := enumerate(t, g, model)
	masks, common := make([]uint64, len(graphs)), ^uint64(0)
	for k, h := range graphs {
		for a := range h.All() {
			masks[k] |= pairBit(a)
		}
		common &= masks[k]
	}
	got, forced := make([]uint64, p.Len()), 0
	last := FindParts(graphs[len(graphs)-1], model)
	for u := range uint32(g.Nodes()) {
		for v := range uint32(g.Nodes()) {
			a := Arc{u, v}
			forced += oneIf(common&pairBit(a) != 0)
			part, free := p.Of(a)
			if free && (u != v || model == FreeLoops) {
				got[part] |= pairBit(a)
			}
			if otherPart, otherFree := last.Of(a); otherPart != part || otherFree != free {
				t.Fatalf("%v: the parts depend on the graph", slices.Collect(g.All()))
			}
		}
	}
	slices.Sort(got)
	if want := enumeratedParts(t, masks); !slices.Equal(got, want) || p.Forced() != forced {
		t.Fatalf("%v: parts %x and %d forced arcs, want %x and %d",
			slices.Collect(g.All()), got, p.Forced(), want, forced)
	}
}

// A search that listed the absent pairs would take 10^10 steps here, and a recursive one would
// go 200,000 calls deep.
func TestPartsOfALargeSparseGraph(t *testing.T) {
	const ring = 100000
	arcs := []Arc{{ring, ring + 1}, {ring + 1, ring + 2}, {ring + 2, ring}}
	for u := range uint32(ring) {
		arcs = append(arcs, Arc{u, (u + 1) % ring})
		arcs = append(arcs, Arc{u, ring}, Arc{u, ring + 1}, Arc{u, ring + 2})
	}
	p := FindParts(mustGraph(t, ring+3, arcs), Directed)
	if p.Len() != 2 || p.Forced() != 3*ring {
		t.Errorf("%d parts and %d forced arcs", p.Len(), p.Forced())
	}
}
