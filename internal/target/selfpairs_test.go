package target

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/generate"
)

func pointOf(g *chain.Graph, u uint32) point {
	return degrees{uint32(len(g.In(u))), uint32(len(g.Out(u)))}.point()
}

// naiveDensity returns the share of arcs among g's pairs of distinct nodes. The pair (u,v) lies
// at the squared distance left[u] + right[v], and has a Gaussian weight.
func naiveDensity(g *chain.Graph, left, right []float64, sigma float64) float64 {
	eachPair := func(visit func(u, v uint32, squared float64)) {
		for u := range uint32(g.Nodes()) {
			for v := range uint32(g.Nodes()) {
				if u != v && len(g.Out(u)) > 0 && len(g.In(v)) > 0 {
					visit(u, v, left[u]+right[v])
				}
			}
		}
	}
	nearest := math.Inf(1)
	eachPair(func(_, _ uint32, squared float64) { nearest = min(nearest, squared) })
	var arcs, pairs float64
	eachPair(func(u, v uint32, squared float64) {
		weight := 1.0
		if squared > nearest {
			weight = math.Exp((nearest - squared) / (2 * sigma * sigma))
		}
		pairs += weight
		if weight > 0 && g.Has(u, v) {
			arcs += weight
		}
	})
	return arcs / pairs
}

func limitedOdds(p float64) float64 {
	p = min(max(p, 1e-12), 1-1e-12)
	return p / (1 - p)
}

// naiveDistinctOdds is like naiveOdds, but it counts only the pairs of distinct nodes.
func naiveDistinctOdds(g, from *chain.Graph, sigma float64) func(u, v uint32) float64 {
	// The distances are taken beyond the nearest, so that equal sums are equal after rounding.
	distances := func(u uint32, neighbours func(uint32) []uint32) (squared []float64) {
		nearest := math.Inf(1)
		for w := range uint32(from.Nodes()) {
			squared = append(squared, pointOf(g, u).squaredDistance(pointOf(from, w)))
			if len(neighbours(w)) > 0 {
				nearest = min(nearest, squared[w])
			}
		}
		for w := range squared {
			squared[w] -= nearest
		}
		return squared
	}
	density := func(u, v uint32) float64 {
		return naiveDensity(from, distances(u, from.Out), distances(v, from.In), sigma)
	}
	overall := func(g *chain.Graph) float64 {
		return float64(g.Arcs()) / float64(g.Nodes()*g.Nodes())
	}
	return func(u, v uint32) float64 {
		p := density(u, v)
		if g.Symmetric() {
			p = (p + density(v, u)) / 2
		}
		return limitedOdds(p * overall(g) / overall(from))
	}
}

// smallGraph returns a graph without self-loops that has at least one arc. One in three is
// symmetric.
func smallGraph(random *rand.Rand) *chain.Graph {
	nodes, density := 2+random.Uint32N(10), random.Float64()
	var arcs []chain.Arc
	for u := range nodes {
		for v := range nodes {
			if u != v && (len(arcs) == 0 || random.Float64() < density) {
				arcs = append(arcs, chain.Arc{Source: u, Target: v})
			}
		}
	}
	g := must(chain.NewGraph(int(nodes), arcs))
	if random.IntN(3) == 0 {
		return symmetrised(g)
	}
	return g
}

// The small widths take the rest of a dominated row through cancellation and underflow to 0.
var testSigmas = []float64{0, 1e-200, 0.001, 0.005, 0.01, 0.02, 0.04, 0.1, 0.3, 1, 1e200}

func TestCorrelatedFollowsTheFormula(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 200 {
		g, other := smallGraph(random), smallGraph(random)
		for _, sigma := range testSigmas {
			table, notices := mustCorrelate(t, g, Fit(g), sigma)
			wantOdds(t, g, table, naiveDistinctOdds(g, g, sigma))
			if notices != "" {
				t.Fatalf("σ = %v: got notices: %s", sigma, notices)
			}
			table, _ = mustCorrelate(t, g, Fit(other), sigma)
			wantOdds(t, g, table, naiveDistinctOdds(g, other, sigma))
		}
	}
}

func TestBinnedClassesLeaveOutSelfPairs(t *testing.T) {
	// The nodes without incoming arcs take only the sources over the limit, so a source
	// bin may hold the nodes of several target bins.
	var in, out []int
	for i := range 46 {
		for o := range 45 {
			in, out = append(in, i), append(out, 1+o)
		}
	}
	for range 45 * 46 / 2 {
		in, out = append(in, 1), append(out, 0)
	}
	g := must(generate.FromDegrees(in, out))
	classes, classOf := classify(g, func(d degrees) degrees { return d })
	sources, targets := newAxis(classes, outDegree), newAxis(classes, inDegree)
	if sources.width == 0 || targets.width != 0 {
		t.Fatalf("the bins have the widths %v and %v", sources.width, targets.width)
	}
	distances := func(a *axis, u uint32) (squared []float64) {
		bins := a.nodeBins(classOf)
		for _, b := range bins {
			squared = append(squared, a.bins[bins[u]].squaredDistance(a.bins[b].point))
		}
		return squared
	}
	const sigma = 0.02
	table, _ := mustCorrelate(t, g, Fit(g), sigma)
	for _, degree := range []uint32{15, 30, 42, 43, 44} {
		u := 45*degree + degree
		want := limitedOdds(naiveDensity(g, distances(sources, u), distances(targets, u), sigma))
		if got := oddsOf(table, u, u); !(math.Abs(got/want-1) < 2e-7+1e-14*want) {
			t.Errorf("odds within the bins of node %d: got %v, want %v", u, got, want)
		}
	}
}

// cliqueOfHubs returns a graph whose first ten nodes form a clique, and share a class.
func cliqueOfHubs() *chain.Graph {
	var arcs []chain.Arc
	for hub := range uint32(10) {
		for other := range uint32(10) {
			if other != hub {
				arcs = append(arcs, chain.Arc{Source: hub, Target: other})
			}
		}
		for leaf := 10 + 30*hub; leaf < 40+30*hub; leaf++ {
			arcs = append(arcs, chain.Arc{Source: hub, Target: leaf})
			arcs = append(arcs, chain.Arc{Source: leaf, Target: (hub + 1) % 10})
		}
	}
	return must(chain.NewGraph(310, arcs))
}

func TestCliqueOfHubsHasDensityOne(t *testing.T) {
	for _, g := range []*chain.Graph{cliqueOfHubs(), symmetrised(cliqueOfHubs())} {
		for _, sigma := range []float64{0, 0.1} {
			for pairs, want := range []float64{distinctPairs: 1, allPairs: 0.9} {
				table := mustCorrelateBy(t, pairRule(pairs), g, Fit(g), sigma)
				got := oddsOf(table, 0, 1)
				if want := limitedOdds(want); math.Abs(got/want-1) > 2e-7 {
					t.Errorf("σ = %v, pair rule %d: got odds %v, want %v", sigma, pairs, got, want)
				}
			}
		}
	}
}

func TestGraphWithoutSelfPairsKeepsItsBits(t *testing.T) {
	var arcs []chain.Arc
	for a := range powerLaw(100, 500, 1).All() {
		arcs = append(arcs, chain.Arc{Source: a.Source, Target: 100 + a.Target})
	}
	g := must(chain.NewGraph(200, arcs))
	distinct := mustCorrelateBy(t, distinctPairs, g, Fit(g), 0.1)
	if !slices.Equal(distinct.Odds, mustCorrelateBy(t, allPairs, g, Fit(g), 0.1).Odds) {
		t.Error("the odds differ, although no node is both a source and a target")
	}
}

func TestEvidentLoopsAreLeftOut(t *testing.T) {
	const common = "nullswarm-table 1\nnodes 2 2 3\nnodes 4 4 1\narcs 2 2 4 4 1\narcs 4 4 2 2 2\n"
	looped := must(parseText(t, common+"arcs 2 2 2 2 8\narcs 4 4 4 4 1\n"))
	loopless := must(parseText(t, common+"arcs 2 2 2 2 6\n"))
	g, digest := powerLaw(30, 100, 1), looped.Digest()
	for _, sigma := range testSigmas {
		got, notices := mustCorrelate(t, g, looped, sigma)
		want, _ := mustCorrelate(t, g, loopless, sigma)
		if !slices.Equal(got.Odds, want.Odds) || !strings.Contains(notices, "excess of 3 ") {
			t.Errorf("σ = %v: the loops were not left out; the notices are %q", sigma, notices)
		}
	}
	if looped.Digest() != digest {
		t.Error("the density was modified")
	}
	onlyLoop := must(parseText(t, "nullswarm-table 1\nnodes 1 1 1\narcs 1 1 1 1 1\n"))
	_, _, err := Correlated(g, onlyLoop, 0.1)
	wantError(t, err, "no arcs that can move")
}
