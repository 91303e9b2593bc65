package target

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/generate"
	"github.com/nullswarm/nullswarm/internal/notice"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func powerLaw(nodes, arcs int, seed uint64) *chain.Graph {
	return must(generate.PowerLaw(nodes, arcs, 2.3, seed))
}

// withArcs returns a copy of g with more arcs. It skips those that g already has.
func withArcs(g *chain.Graph, more ...chain.Arc) *chain.Graph {
	more = slices.DeleteFunc(more, func(a chain.Arc) bool { return g.Has(a.Source, a.Target) })
	return must(chain.NewGraph(g.Nodes(), slices.AppendSeq(more, g.All())))
}

func symmetrised(g *chain.Graph) *chain.Graph {
	var reversed []chain.Arc
	for a := range g.All() {
		reversed = append(reversed, chain.Arc{Source: a.Target, Target: a.Source})
	}
	return withArcs(g, reversed...)
}

func oddsOf(table *chain.Table, u, v uint32) float64 {
	return float64(table.Odds[int(table.SourceClass[u])*table.Columns+int(table.TargetClass[v])])
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got error %v, want one with %q", err, text)
	}
}

func mustCorrelate(t testing.TB, g *chain.Graph, d *Density, sigma float64) (*chain.Table, string) {
	t.Helper()
	table, notices, err := Correlated(g, d, sigma)
	if err != nil {
		t.Fatal(err)
	}
	return table, strings.Join(notice.Sentences(notices), "\n")
}

// mustCorrelateBy is mustCorrelate for either pair rule, without the notices.
func mustCorrelateBy(
	t *testing.T, pairs pairRule, g *chain.Graph, d *Density, sigma float64,
) *chain.Table {
	t.Helper()
	correlate := Correlated
	if pairs == allPairs {
		correlate = CorrelatedWithSelfPairs
	}
	table, _, err := correlate(g, d, sigma)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

// wantOdds compares the odds of every arc that g's degrees allow.
func wantOdds(t *testing.T, g *chain.Graph, table *chain.Table, want func(u, v uint32) float64) {
	t.Helper()
	for u := range uint32(g.Nodes()) {
		for v := range uint32(g.Nodes()) {
			got := oddsOf(table, u, v)
			if len(g.Out(u)) == 0 || len(g.In(v)) == 0 {
				continue
			}
			// Near p = 1, odds magnify the rounding of p.
			if odds := want(u, v); !(math.Abs(got/odds-1) < 2e-7+1e-14*odds) {
				t.Fatalf("odds of %d→%d: got %v, want %v", u, v, got, odds)
			}
		}
	}
}

func logDegree(neighbours []uint32) float64 { return math.Log1p(float64(len(neighbours))) }

// naiveOdds evaluates the density of from at the nodes of g, with no classes. It counts
// each node's pair with itself.
func naiveOdds(g, from *chain.Graph, sigma float64) func(u, v uint32) float64 {
	kernel := func(u uint32, neighbours func(uint32) []uint32) (weights []float64, total float64) {
		for w := range uint32(from.Nodes()) {
			distance := math.Hypot(
				logDegree(g.In(u))-logDegree(from.In(w)),
				logDegree(g.Out(u))-logDegree(from.Out(w)),
			)
			weight := 1.0
			if distance > 0 {
				weight = math.Exp(-distance * distance / (2 * sigma * sigma))
			}
			weights = append(weights, weight)
			if len(neighbours(w)) > 0 {
				total += weight
			}
		}
		return weights, total
	}
	overall := func(g *chain.Graph) float64 {
		return float64(g.Arcs()) / float64(g.Nodes()*g.Nodes())
	}
	return func(u, v uint32) float64 {
		left, sources := kernel(u, from.Out)
		right, targets := kernel(v, from.In)
		p := 0.0
		for a := range from.All() {
			p += left[a.Source] / sources * right[a.Target] / targets
		}
		p = min(max(p*overall(g)/overall(from), 1e-12), 1-1e-12)
		return p / (1 - p)
	}
}

func TestCorrelatedWithSelfPairsFollowsTheFormula(t *testing.T) {
	looped := withArcs(powerLaw(40, 120, 2),
		chain.Arc{Source: 3, Target: 3}, chain.Arc{Source: 30, Target: 30})
	for _, g := range []*chain.Graph{powerLaw(60, 150, 1), looped, symmetrised(looped)} {
		for _, sigma := range []float64{0, 1e-200, 0.03, 0.1, 0.4, 1e200} {
			table, notices, err := CorrelatedWithSelfPairs(g, Fit(g), sigma)
			if err != nil || len(notices) > 0 {
				t.Fatalf("got %v and the notices %q", err, notices)
			}
			wantOdds(t, g, table, naiveOdds(g, g, sigma))
		}
	}
}

func TestCorrelatedFromAnotherNetwork(t *testing.T) {
	g, from := powerLaw(30, 200, 1), powerLaw(80, 300, 2)
	for _, sigma := range []float64{0.1, 0.5} {
		table, notices := mustCorrelate(t, g, Fit(from), sigma)
		wantOdds(t, g, table, naiveDistinctOdds(g, from, sigma))
		table = mustCorrelateBy(t, allPairs, g, Fit(from), sigma)
		wantOdds(t, g, table, naiveOdds(g, from, sigma))
		if !strings.Contains(notices, "above 1") {
			t.Errorf("got notices %q", notices)
		}
	}
}

func TestMissingClassesUseTheNearest(t *testing.T) {
	g, from := must(generate.SplitFlow(1000)), must(generate.SplitFlow(4))
	scale := (2000.0 / 1002 / 1002) / (8.0 / 6 / 6)
	for _, sigma := range []float64{0, 0.01} {
		table, notices := mustCorrelate(t, g, Fit(from), sigma)
		got := []float64{oddsOf(table, 0, 1), oddsOf(table, 1, 2), oddsOf(table, 1, 1001)}
		full := float64(float32(scale / (1 - scale)))
		want := []float64{full, float64(float32(1e-12)), full}
		if !slices.Equal(got, want) || !strings.Contains(notices, "nearest") {
			t.Errorf("σ = %v: got %v and %q, want %v", sigma, got, notices, want)
		}
	}
}

func TestUndirectedOddsAreSymmetric(t *testing.T) {
	g := symmetrised(powerLaw(300, 1500, 1))
	own, _ := mustCorrelate(t, g, Fit(g), 0.1)
	foreign, notices := mustCorrelate(t, g, Fit(powerLaw(200, 900, 2)), 0.1)
	assortative, _, err := Assortative(g, 0.7)
	if err != nil || !strings.Contains(notices, "averaged") {
		t.Fatalf("got %v and %q", err, notices)
	}
	for i, table := range []*chain.Table{own, foreign, assortative} {
		for u := range uint32(g.Nodes()) {
			for v := range u {
				if oddsOf(table, u, v) != oddsOf(table, v, u) {
					t.Fatalf("table %d differs between %d→%d and its reverse", i, u, v)
				}
			}
		}
	}
}

// manyClasses returns a graph of 3,600 nodes, each in a class of its own.
func manyClasses() *chain.Graph {
	var in, out []int
	for i := range 60 {
		for o := range 60 {
			in, out = append(in, 1+i), append(out, 1+o)
		}
	}
	return must(generate.FromDegrees(in, out))
}

func TestBinningKeepsTheDensity(t *testing.T) {
	g := manyClasses()
	table, notices := mustCorrelate(t, g, Fit(g), 0)
	rows := len(table.Odds) / table.Columns
	sizeInRange := max(rows, table.Columns) <= maxClasses &&
		min(rows, table.Columns) >= maxClasses*3/4
	if !sizeInRange || !strings.Contains(notices, "3600 degree classes") {
		t.Fatalf("got %d by %d classes and %q", rows, table.Columns, notices)
	}
	sources, targets := make([]float64, rows), make([]float64, table.Columns)
	arcs, selfPairs := make([]float64, len(table.Odds)), make([]float64, len(table.Odds))
	for u := range g.Nodes() {
		selfPairs[int(table.SourceClass[u])*table.Columns+int(table.TargetClass[u])]++
		sources[table.SourceClass[u]]++
		targets[table.TargetClass[u]]++
	}
	for a := range g.All() {
		arcs[int(table.SourceClass[a.Source])*table.Columns+int(table.TargetClass[a.Target])]++
	}
	for i, odds := range table.Odds {
		got := float64(odds) / (1 + float64(odds))
		pairs := sources[i/table.Columns]*targets[i%table.Columns] - selfPairs[i]
		if want := arcs[i] / pairs; pairs > 0 && !(math.Abs(got-want) < 1e-7) {
			t.Fatalf("density %d: got %v, want %v", i, got, want)
		}
	}
}

func TestBinsAreNearTheirClasses(t *testing.T) {
	classes := Fit(manyClasses()).classes
	s := newAxis(classes, outDegree)
	for c, class := range classes {
		b := s.bins[s.binOf[c]]
		distance := max(math.Abs(b.in-class.point().in), math.Abs(b.out-class.point().out))
		if distance > s.width || s.width > 0.05 {
			t.Fatalf("class %v is in the bin %+v of width %v", class.degrees, b, s.width)
		}
	}
}

func TestAssortativeFollowsTheFormula(t *testing.T) {
	g := withArcs(powerLaw(60, 150, 1), chain.Arc{Source: 5, Target: 5})
	var x, y []float64
	for a := range g.All() {
		x, y = append(x, logDegree(g.Out(a.Source))), append(y, logDegree(g.In(a.Target)))
	}
	score := func(neighbours []uint32, all []float64) float64 {
		mean, sd := stat.PopMeanStdDev(all, nil)
		return (logDegree(neighbours) - mean) / sd
	}
	for _, j := range []float64{-2, 0, 0.5} {
		table, _, err := Assortative(g, j)
		if err != nil {
			t.Fatal(err)
		}
		wantOdds(t, g, table, func(u, v uint32) float64 {
			return math.Exp(j * score(g.Out(u), x) * score(g.In(v), y))
		})
	}
	_, _, err := Assortative(g, -500)
	wantError(t, err, "keep J within")
}

func TestDegenerateInput(t *testing.T) {
	ring, empty := must(generate.Ring(7)), must(chain.NewGraph(3, nil))
	table, notices, err := Assortative(ring, 3)
	if err != nil || len(notices) != 1 || !slices.Equal(table.Odds, []float32{1}) {
		t.Errorf("a ring gives %v, %q, %v", table, notices, err)
	}
	if table, _ := mustCorrelate(t, empty, Fit(empty), 0.1); oddsOf(table, 2, 1) != 1 {
		t.Errorf("no arcs give %v", table)
	}
	if r := Fit(ring).Assortativities(); !math.IsNaN(r[0]) {
		t.Errorf("a ring has the assortativities %v", r)
	}
	_, _, err = Correlated(ring, Fit(empty), 0.1)
	wantError(t, err, "no arcs")
	for _, sigma := range []float64{-0.1, math.NaN(), math.Inf(1)} {
		_, _, err := Correlated(ring, Fit(ring), sigma)
		wantError(t, err, "smoothing")
	}
}

func TestAssortativities(t *testing.T) {
	g := powerLaw(100, 600, 1)
	got := Fit(g).Assortativities()
	for i, ends := range [][2]func(uint32) []uint32{
		{g.Out, g.In}, {g.Out, g.Out}, {g.In, g.In}, {g.In, g.Out},
	} {
		var x, y []float64
		for a := range g.All() {
			x = append(x, float64(len(ends[0](a.Source))))
			y = append(y, float64(len(ends[1](a.Target))))
		}
		if want := stat.Correlation(x, y, nil); !(math.Abs(got[i]-want) < 1e-12) {
			t.Errorf("assortativity %d: got %v, want %v", i, got[i], want)
		}
	}
}

func TestPortableFunctions(t *testing.T) {
	for x := -700.0; x < 700; x += 0.173 {
		if got, want := exp(x), math.Exp(x); math.Abs(got/want-1) > 1e-13 {
			t.Fatalf("exp(%v): got %v, want %v", x, got, want)
		}
	}
	for degree := uint32(0); degree < chain.MaxSize; degree += 1 + degree/20 {
		got, want := log1p(degree), math.Log1p(float64(degree))
		if math.Abs(got-want) > 1e-15*want {
			t.Fatalf("log1p(%d): got %v, want %v", degree, got, want)
		}
	}
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"uniform": "uniform", "Correlated": "correlated", "assortative:+.50": "assortative:0.5",
		"assortative:-0": "assortative:0", "assortative:-1e0": "assortative:-1",
	} {
		if spec, err := Parse(text); err != nil || spec.String() != want {
			t.Errorf("%q: got %v, %v; want %s", text, spec, err, want)
		}
	}
	for _, text := range []string{
		"", "flat", "uniform:1", "assortative", "assortative:NaN", "assortative:1e999",
	} {
		_, err := Parse(text)
		wantError(t, err, `"`+text+`"`)
	}
}

func BenchmarkCorrelated(b *testing.B) {
	g := powerLaw(1e6, 1e7, 1)
	b.ReportAllocs()
	for b.Loop() {
		mustCorrelate(b, g, Fit(g), 0.1)
	}
}
