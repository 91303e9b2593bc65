package chain_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/nullswarm/nullswarm/chain"
)

// countMoves tries every ordered pair of arcs.
func countMoves(g *chain.Graph) (m chain.Mobility) {
	for x := range g.All() {
		for y := range g.All() {
			a, b, c, d := x.Source, x.Target, y.Source, y.Target
			if a != d && c != b && !g.Has(a, d) && !g.Has(c, b) {
				m.Square++
			}
			if b == c && g.Has(d, a) && !g.Has(b, a) && !g.Has(d, b) && !g.Has(a, d) {
				m.Triangle++
			}
		}
	}
	return chain.Mobility{Square: m.Square / 2, Triangle: m.Triangle / 3}
}

func TestMobilityEqualsBruteForceWithinItsBounds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for _, maxNodes := range []int{4, 6, 8, 14} {
			g := drawGraph(t, maxNodes, false)
			want := countMoves(g)
			if got := g.Mobility(); got != want {
				t.Fatalf("mobility %+v, want %+v", got, want)
			}
			lower, upper := g.MobilityBounds()
			if lower < 0 || lower > want.Total() || upper < want.Total() {
				t.Fatalf("bounds %d and %d on a mobility of %d", lower, upper, want.Total())
			}
		}
	})
}

func TestMobilityOfARing(t *testing.T) {
	const n = 100
	g := graphWhere(t, n, func(u, v uint32) bool { return v == (u+1)%n })
	if got, want := g.Mobility(), (chain.Mobility{Square: n * (n - 3) / 2}); got != want {
		t.Errorf("mobility %+v, want %+v", got, want)
	}
	if lower, upper := g.MobilityBounds(); lower != n*(n-3)/2 || upper != n*(3*n+2)/6 {
		t.Errorf("bounds %d and %d, want %d and %d", lower, upper, n*(n-3)/2, n*(3*n+2)/6)
	}
}

// With two hubs of degree k the lower bound has terms of k³, here above 2^63.
func TestMobilityBoundsDoNotOverflow(t *testing.T) {
	const k = 1_700_000
	arcs := make([]chain.Arc, 0, 2*k)
	for v := uint32(1); v <= k; v++ {
		arcs = append(arcs, chain.Arc{Target: v}, chain.Arc{Source: v})
	}
	g, err := chain.NewGraph(k+1, arcs)
	if err != nil {
		t.Fatal(err)
	}
	if lower, upper := g.MobilityBounds(); lower != 0 || upper != (11*k*k+5*k)/6 {
		t.Errorf("bounds %d and %d, want 0 and %d", lower, upper, int64(11*k*k+5*k)/6)
	}
}
