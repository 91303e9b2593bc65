package chain

import (
	"cmp"
	"math"
	"slices"
	"testing"
)

// chiSquareZ samples graphs and returns the z-score of their chi-square statistic against
// the weights of the enumerated ensemble. Rare graphs are pooled. The score is infinite if a
// graph of weight 0 was sampled.
func chiSquareZ(
	t *testing.T, g *Graph, o Options, thin int64, weight func(*Graph) float64,
) float64 {
	o.Seed = 1
	c := mustChain(t, g, o, tuning{})
	return chiSquareZOf(t, c, enumerateGraphs(t, g, o.Model), thin, weight)
}

func chiSquareZOf(
	t *testing.T, c walk, graphs []*Graph, thin int64, weight func(*Graph) float64,
) float64 {
	const samples = 6000
	seen := map[string]float64{}
	var sample *Graph
	for k := range samples {
		mustRun(t, c, thin+int64(k%2)) // accept-all has period two on some graphs
		sample = c.Graph(sample)
		seen[fingerprint(sample)]++
	}
	slices.SortFunc(graphs, func(a, b *Graph) int { return cmp.Compare(weight(a), weight(b)) })
	var total, inside, chi, cells, got, want float64
	for _, h := range graphs {
		if weight(h) == 0 && seen[fingerprint(h)] > 0 {
			return math.Inf(1)
		}
		total += weight(h)
		inside += seen[fingerprint(h)]
	}
	if inside != samples {
		t.Fatalf("%v of %d samples lie outside the ensemble", samples-inside, samples)
	}
	for _, h := range graphs {
		got += seen[fingerprint(h)]
		want += samples * weight(h) / total
		if want >= 20 {
			chi += (got - want) * (got - want) / want
			cells++
			got, want = 0, 0
		}
	}
	variance := 2 / (9 * (cells - 1)) // Wilson and Hilferty's normal approximation
	return (math.Cbrt(chi/(cells-1)) - 1 + variance) / math.Sqrt(variance)
}

func mustFit(t *testing.T, z float64) {
	t.Helper()
	if !(z < 4) {
		t.Errorf("the samples do not follow the distribution: z = %.1f", z)
	}
}

func uniformWeight(*Graph) float64 { return 1 }

func tableWeight(table *Table, model Model) func(*Graph) float64 {
	return func(g *Graph) float64 {
		weight := 1.0
		for a := range g.All() {
			if model != Undirected || a.Source < a.Target {
				weight *= float64(table.Odds[int(a.Source)*table.Columns+int(a.Target)])
			}
		}
		return weight
	}
}

const (
	withTriangles = "ab bc ca ad db ce ea"
	hardcore      = "ab ba ac ca bc cb ad da bd db cd dc ef" // runs on the complement
	denseCycles   = "ab ac ad ba bc be cd ce ca db de ea ed"
)

func TestStationaryDistribution(t *testing.T) {
	both, hold := []Kernel{Canonical, Hold}, []Kernel{Hold}
	for _, test := range []struct {
		model   Model
		kernels []Kernel
		graph   string
		thin    int64
	}{
		{Directed, both, "ab bc ca", 30},
		{Directed, both, "ab cd", 30},
		{Directed, both, "ab ac ad be ce de", 100},
		{Directed, both, withTriangles, 100},
		{Directed, both, hardcore, 100},
		{Directed, both, denseCycles, 150},
		{FreeLoops, both, "aa ab bc ca cd", 60},
		{FreeLoops, both, "aa ab bb bc cc ca ac da db", 60},
		{Undirected, hold, "a-b a-c a-d b-c b-d c-d e-f", 200},
		{Undirected, hold, "a-b b-c c-d d-e e-f", 100},
		{KeepMutual, hold, "a-b c-d ae ec fb df", 1000},
		{KeepMutual, hold, "ab bd ca c-d ce ea", 4000}, // only excursions connect this one
	} {
		g := parseGraph(t, test.graph)
		table := randomTable(g.Nodes())
		table.Odds[1] *= 1 + float32(oneIf(test.model != Undirected)) // tell a→b from b→a
		for _, kernel := range test.kernels {
			t.Run(test.model.String()+"/"+kernel.String()+"/"+test.graph, func(t *testing.T) {
				t.Parallel()
				o := Options{Kernel: kernel, Model: test.model}
				mustFit(t, chiSquareZ(t, g, o, test.thin, uniformWeight))
				o.Measure = table
				mustFit(t, chiSquareZ(t, g, o, test.thin, tableWeight(table, test.model)))
			})
		}
	}
}

func TestAcceptAllIsBiasedByMobility(t *testing.T) {
	for _, text := range []string{withTriangles, hardcore} {
		g, o := parseGraph(t, text), Options{Kernel: AcceptAll}
		mobility := func(h *Graph) float64 { return float64(bruteForceMobility(h)) }
		mustFit(t, chiSquareZ(t, g, o, 50, mobility))
		if z := chiSquareZ(t, g, o, 50, uniformWeight); z < 4 {
			t.Errorf("%s: the test of fit cannot tell accept-all from uniform: z = %.1f", text, z)
		}
	}
}

// reciprocal has H = −strength × (mutual pairs).
type reciprocal struct{ strength float64 }

func (r reciprocal) Change(g View, m *Move) float64 {
	if len(m.Added) == 3 {
		return 0
	}
	gained := 0
	for k := range m.Added {
		added, removed := m.Added[k], m.Removed[k]
		gained += oneIf(g.Has(added.Target, added.Source))
		gained -= oneIf(g.Has(removed.Target, removed.Source))
	}
	return -r.strength * float64(gained)
}

func TestCustomMeasure(t *testing.T) {
	weight := func(g *Graph) float64 {
		ends := 0
		for _, n := range mutualPartners(g) {
			ends += n
		}
		return math.Exp(0.8 * float64(ends/2))
	}
	for _, text := range []string{withTriangles, denseCycles} {
		for _, kernel := range []Kernel{Canonical, Hold} {
			o := Options{Kernel: kernel, Measure: reciprocal{0.8}}
			mustFit(t, chiSquareZ(t, parseGraph(t, text), o, 150, weight))
		}
	}
}

func TestPairSourceHasNoModuloBias(t *testing.T) {
	// At this size a quarter of the words must be rejected. Without that, every
	// third number would come twice as often as the others.
	p := &mustChain(t, parseGraph(t, "ab"), Options{}, tuning{}).pairSource
	p.setSize(3 << 30)
	var counts [3]float64
	total := 0.0
	for draw := range int64(100000) {
		if got := p.from(draw)[0]; got.i != got.j {
			counts[got.i%3]++
			counts[got.j%3]++
			total += 2
		}
	}
	for residue, count := range counts {
		if math.Abs(count-total/3) > 4*math.Sqrt(total*2/9) {
			t.Errorf("residue %d came %v times of %v", residue, count, total)
		}
	}
}
