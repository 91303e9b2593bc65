package chain

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

// leaky returns g without the arc u→v.
func leaky(t fataler, g *Graph, u, v uint32) *Graph {
	arcs := slices.DeleteFunc(slices.Collect(g.All()), func(a Arc) bool { return a == Arc{u, v} })
	return mustGraph(t, g.Nodes(), arcs)
}

func watchRun(t *testing.T, l *Layout, samples int, sweeps int64) *Watch {
	s, w := mustSampler(t, l, tuning{}), l.NewWatch(l.graph)
	var g *Graph
	for range samples {
		mustRun(t, s, sweeps*l.Sweep())
		g = s.Graph(g)
		w.Observe(g)
	}
	return w
}

func TestWatchFindsAFrozenCore(t *testing.T) {
	for _, test := range []struct {
		core string
		o    Options
	}{
		{"ab bc ca", Options{}},
		{"ab ba cd dc ef fe", Options{}},
		{"ab ba cd dc ef fe", Options{Model: FreeLoops}},
		{"ab bc ca", Options{Kernel: Hold, Model: KeepMutual}},
		{"ab bc cd de ef fa", Options{Kernel: Hold, Model: KeepMutual}},
	} {
		// One missing arc joins the core to the large part.
		core := parseGraph(t, test.core)
		nodes := uint32(core.Nodes())
		l := mustLayout(t, leaky(t, anchored(t, core, 150, 100), nodes, 0), test.o)
		if l.Parts().Len() != 1 {
			t.Fatalf("%s has %d parts", test.core, l.Parts().Len())
		}
		unmoved := watchRun(t, l, 20, 1).Unmoved()
		if len(unmoved) == 0 || unmoved[0].Bits < 15 || unmoved[0].Arc.Source >= nodes {
			t.Errorf("%s under %v: %v", test.core, test.o.Model, unmoved)
		}
	}
}

// The hubs of this graph have arcs that are rightly in nearly every sample.
func TestWatchAcceptsWhatTheDegreesExplain(t *testing.T) {
	for _, o := range []Options{{}, {Kernel: Hold, Model: KeepMutual}} {
		w := watchRun(t, mustLayout(t, splitFlow(t, 400), o), 20, 1)
		if w.unmoved == nil || len(w.Unmoved()) > 0 && w.Unmoved()[0].Bits > 8 {
			t.Errorf("%+v: every arc moved, or these seem frozen: %v", o, w.Unmoved())
		}
	}
}

// The evidence is sound if the factor of every possible witness has an expectation of at most 1.
func TestWitnessesAreSoundOnEnumeratedEnsembles(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 0))
	for _, model := range []Model{Directed, FreeLoops, Undirected, KeepMutual} {
		highest := 0.0
		for trial := range 60 {
			g := nearlyNested(t, rng, 5+oneIf(model >= Undirected), model, false)
			o, weight := Options{Kernel: Hold, Model: model}, uniformWeight
			if trial%2 == 1 {
				table := randomTable(g.Nodes())
				o.Measure, weight = table, tableWeight(table, model)
			}
			w, graphs := mustLayout(t, g, o).NewWatch(g), enumerate(t, g, model)
			for _, x := range everyWitness(g) {
				var expectation, total, bits float64
				for _, h := range graphs {
					total += weight(h)
					if fresh := x; fresh.observe(w, h) {
						expectation += weight(h) * math.Exp2(fresh.Bits)
						bits += fresh.Bits
					}
				}
				if bits > 0 {
					highest = max(highest, expectation/total)
				}
			}
		}
		// A part with two graphs reaches the bound.
		if math.Abs(highest-1) > 1e-9 {
			t.Errorf("%v: the highest expectation is %v", model, highest)
		}
	}
}

func everyWitness(g *Graph) (all []witness) {
	for a := range g.All() {
		for r := range uint32(g.Nodes()) {
			for _, triangle := range []bool{false, true} {
				x := witness{Node: a.Source, Partner: a.Target, Rival: r, Triangle: triangle}
				all = append(all, x)
				x.Node, x.Partner, x.Incoming = a.Target, a.Source, true
				all = append(all, x)
			}
		}
	}
	return all
}

func TestWatchResumedEqualsUninterrupted(t *testing.T) {
	l := mustLayout(t, skewedGraph(t, 60, 600, 1), Options{Kernel: Hold, Model: KeepMutual})
	s, whole, resumed := mustSampler(t, l, tuning{}), l.NewWatch(l.graph), l.NewWatch(l.graph)
	found := 0
	for whole.unmoved != nil {
		mustRun(t, s, 500)
		whole.Observe(s.Graph(nil))
		resumed.Observe(s.Graph(nil))
		checkpoint := resumed.Checkpoint(nil)
		resumed = l.NewWatch(l.graph)
		if err := resumed.Restore(checkpoint); err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(whole.Unmoved(), resumed.Unmoved()) {
			t.Fatalf("%v, want %v", resumed.Unmoved(), whole.Unmoved())
		}
		if l.NewWatch(l.graph).Restore(checkpoint[1:]) == nil {
			t.Fatal("a short checkpoint was accepted")
		}
		found += len(whole.Unmoved())
	}
	if found == 0 || resumed.unmoved != nil {
		t.Errorf("%d arcs had evidence, or the resumed watch has not ended", found)
	}
}
