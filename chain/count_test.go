package chain_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/nullswarm/nullswarm/chain"
)

// graphWhere returns the graph of the arcs u→v for which has(u, v) is true.
func graphWhere(t rapid.TB, nodes int, has func(u, v uint32) bool) *chain.Graph {
	t.Helper()
	var arcs []chain.Arc
	for u := range uint32(nodes) {
		for v := range uint32(nodes) {
			if has(u, v) {
				arcs = append(arcs, chain.Arc{Source: u, Target: v})
			}
		}
	}
	g, err := chain.NewGraph(nodes, arcs)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// drawGraph returns a random graph of any density.
func drawGraph(t *rapid.T, maxNodes int, loops bool) *chain.Graph {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	nodes, density := random.IntN(maxNodes+1), 1.1*random.Float64()
	return graphWhere(t, nodes, func(u, v uint32) bool {
		return (loops || u != v) && random.Float64() < density
	})
}

// powerLawGraph returns a random graph with about the given number of arcs and a degree
// exponent of 2.4.
func powerLawGraph(t testing.TB, nodes, arcs int, seed uint64) *chain.Graph {
	random := rand.New(rand.NewPCG(seed, 0))
	names := random.Perm(nodes)
	node := func() uint64 {
		return uint64(names[int(float64(nodes)*math.Pow(random.Float64(), 3.5))])
	}
	keys := make([]uint64, arcs)
	for i := range keys {
		keys[i] = node()<<32 | node()
	}
	slices.Sort(keys)
	var list []chain.Arc
	for _, key := range slices.Compact(keys) {
		if a := (chain.Arc{Source: uint32(key >> 32), Target: uint32(key)}); a.Source != a.Target {
			list = append(list, a)
		}
	}
	g, err := chain.NewGraph(nodes, list)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

type countResult struct {
	biFans, mutual int64
	triangles      chain.Triangles
}

// countNaively matches each class against its definition in every order of the nodes.
func countNaively(g *chain.Graph) (r countResult) {
	t := &r.triangles
	for a := range uint32(g.Nodes()) {
		shared := map[uint32]int64{}
		for _, b := range g.Out(a) {
			for _, c := range g.In(b) {
				if c > a {
					r.biFans += shared[c]
					shared[c]++
				}
			}
			if b > a && g.Has(b, a) {
				r.mutual++
			}
			for _, c := range g.Out(b) {
				if a == b || b == c || a == c {
					continue
				}
				switch [4]bool{g.Has(b, a), g.Has(c, b), g.Has(a, c), g.Has(c, a)} {
				case [4]bool{false, false, true, false}:
					t.T030T++
				case [4]bool{false, false, false, true}:
					t.T030C++
				case [4]bool{false, true, true, false}:
					t.T120D++
				case [4]bool{true, false, true, false}:
					t.T120U++
				case [4]bool{false, false, true, true}:
					t.T120C++
				case [4]bool{false, true, true, true}:
					t.T210++
				case [4]bool{true, true, true, true}:
					t.T300++
				}
			}
		}
	}
	t.T030C, t.T120D, t.T120U, t.T300 = t.T030C/3, t.T120D/2, t.T120U/2, t.T300/6
	return r
}

func checkCounts(t rapid.TB, c *chain.Counter, g *chain.Graph) {
	t.Helper()
	c.Reset(g)
	got := countResult{c.BiFans(), c.Mutual(), c.Triangles()}
	if want := countNaively(g); got != want {
		t.Fatalf("%d nodes, %d arcs: got %+v, want %+v", g.Nodes(), g.Arcs(), got, want)
	}
}

func TestCounterEqualsNaiveCounts(t *testing.T) {
	var c chain.Counter
	checkCounts(t, &c, new(chain.Graph))
	rapid.Check(t, func(t *rapid.T) {
		checkCounts(t, &c, drawGraph(t, 6, true))
		checkCounts(t, &c, drawGraph(t, 30, true))
	})
}

// The sparse graphs are counted by wedges, the others by bit slices.
func TestCounterOnLargerGraphs(t *testing.T) {
	var c chain.Counter
	checkCounts(t, &c, powerLawGraph(t, 300, 6000, 1))
	checkCounts(t, &c, powerLawGraph(t, 20000, 40000, 2))
	checkCounts(t, &c, powerLawGraph(t, 15000, 30000, 3))
	checkCounts(t, &c, graphWhere(t, 140, func(u, v uint32) bool { return (u*u+3*v)%11 != 0 }))
	checkCounts(t, &c, graphWhere(t, 1100, func(u, v uint32) bool { return u < 3 && v%(u+7) != 0 }))
}

func TestCounterReuseWithEqualDegrees(t *testing.T) {
	for _, nodes := range []uint32{12, 15000} {
		var c chain.Counter
		stepSets := [][]uint32{{1, 2, 3}, {1, nodes - 1, nodes / 3}, {1, 4, 6}, {1, 2, 3}}
		for _, steps := range stepSets {
			var arcs []chain.Arc
			for u := range nodes {
				for _, step := range steps {
					arcs = append(arcs, chain.Arc{Source: u, Target: (u + step) % nodes})
				}
			}
			g, err := chain.NewGraph(int(nodes), arcs)
			if err != nil {
				t.Fatal(err)
			}
			checkCounts(t, &c, g)
			if n := testing.AllocsPerRun(2, func() { c.Reset(g); c.Mobility() }); n != 0 {
				t.Errorf("%d nodes: %v allocations per graph", nodes, n)
			}
		}
	}
}

func BenchmarkCounter(b *testing.B) {
	for _, size := range []struct {
		name        string
		nodes, arcs int
	}{
		{"tiny", 6, 30},
		{"dense", 1000, 500_000},
		{"1e5", 7000, 100_000},
		{"1e6", 100_000, 1_000_000},
		{"1e7", 1_000_000, 10_000_000},
	} {
		b.Run(size.name, func(b *testing.B) {
			g := powerLawGraph(b, size.nodes, size.arcs, 1)
			var c chain.Counter
			b.Run("bifans", func(b *testing.B) {
				for b.Loop() {
					c.Reset(g)
					c.BiFans()
				}
			})
			b.Run("triangles", func(b *testing.B) {
				for b.Loop() {
					c.Reset(g)
					c.Triangles()
				}
			})
		})
	}
}
