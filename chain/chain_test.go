package chain

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

type variant struct {
	name string
	g    *Graph
	o    Options
}

func variants(t *testing.T) []variant {
	sparse, dense := skewedGraph(t, 300, 1500, 1), skewedGraph(t, 12, 90, 2)
	table := randomTable(300)
	return []variant{
		{"canonical", sparse, Options{}},
		{"hold", sparse, Options{Kernel: Hold}},
		{"accept-all", sparse, Options{Kernel: AcceptAll}},
		{"complement", dense, Options{}},
		{"canonical with a table", sparse, Options{Measure: table}},
		{"hold with a table", sparse, Options{Kernel: Hold, Measure: table}},
		{"free loops", sparse, Options{Model: FreeLoops}},
		{"undirected", symmetrised(t, sparse), Options{Kernel: Hold, Model: Undirected}},
		{"keep mutual", sparse, Options{Kernel: Hold, Model: KeepMutual}},
	}
}

// These digests define the current Version. A change to any of them needs a new Version.
func TestGoldenDigests(t *testing.T) {
	want := map[string]string{
		"canonical":              "0023fe84f9fcd39d",
		"hold":                   "89e34706e680df25",
		"accept-all":             "1a88e64c07a81c86",
		"complement":             "82555c684585d40c",
		"canonical with a table": "4ae33bf3e39e7f32",
		"hold with a table":      "49ec50c71ac1659b",
		"free loops":             "b6e806c4f71d60e8",
		"undirected":             "ec5a8d39e6b31496",
		"keep mutual":            "1a046ad7b848afa7",
	}
	for _, v := range variants(t) {
		v.o.Seed, v.o.Label, v.o.Stream = 42, "pinned", 3
		for _, tune := range []tuning{
			{},
			{alwaysPrefetch: true},
			{portable: true},
			{alwaysHash: true},
			{alwaysHash: true, portable: true, alwaysPrefetch: true},
		} {
			c := mustChain(t, v.g, v.o, tune)
			mustRun(t, c, 100000)
			if got := fmt.Sprintf("%.8x", sha256.Sum256(c.Checkpoint(nil))); got != want[v.name] {
				t.Errorf("%q: %q,", v.name, got)
			}
		}
	}
}

func TestMissingCountsRemovedArcs(t *testing.T) {
	// This graph has more rows than sharedArcs has stamps.
	var arcs []Arc
	for u := range uint32(70000) {
		arcs = append(arcs, Arc{u, 70000 + u%65535})
	}
	manyRows := variant{"many rows", mustGraph(t, 140000, arcs), Options{}}
	for _, v := range append(variants(t), manyRows) {
		for _, tune := range []tuning{{}, {alwaysHash: true}} {
			c := mustChain(t, v.g, v.o, tune)
			mustRun(t, c, 300)
			earlier := c.Graph(nil)
			mustRun(t, c, 300)
			want, now := 0, c.Graph(nil)
			for a := range earlier.All() {
				want += oneIf(!now.Has(a.Source, a.Target))
			}
			if got := c.Missing(earlier); got != want || want == 0 || c.Missing(now) != 0 {
				t.Errorf("%s: %d arcs are missing, want %d", v.name, got, want)
			}
		}
	}
}

func TestGraphDoesNotOverwriteFirstGraph(t *testing.T) {
	g := skewedGraph(t, 300, 1500, 1)
	before := slices.Collect(g.All())
	c := mustChain(t, g, Options{}, tuning{})
	mustRun(t, c, 300)
	sample := c.Graph(g)
	if sample == g || c.Missing(sample) != 0 || !slices.Equal(slices.Collect(g.All()), before) {
		t.Error("the sample overwrote the first graph")
	}
}

// cancelAfterOneCheck is a context that is cancelled after the first call of Err.
type cancelAfterOneCheck struct {
	context.Context
	asked bool
}

func (c *cancelAfterOneCheck) Err() error {
	if c.asked {
		return context.Canceled
	}
	c.asked = true
	return nil
}

func splitFlow(t *testing.T, k uint32) *Graph {
	var arcs []Arc
	for u := range k {
		arcs = append(arcs, Arc{k, u}, Arc{u, k + 1})
	}
	return mustGraph(t, int(k)+2, arcs)
}

func TestResumedEqualsUninterrupted(t *testing.T) {
	// Most draws fail on the star, so interruptions fall inside runByPrefix.
	star := slices.Collect(skewedGraph(t, 3000, 150, 4).All())
	for v := range uint32(3000) {
		star = append(star, Arc{3000, 3001 + v})
	}
	for _, v := range append(variants(t),
		variant{"interrupted inside a step", splitFlow(t, 300), Options{}},
		variant{"interrupted inside a run", mustGraph(t, 6001, star), Options{}},
	) {
		t.Run(v.name, func(t *testing.T) {
			const steps = 30000
			whole, c := mustChain(t, v.g, v.o, tuning{}), mustChain(t, v.g, v.o, tuning{})
			mustRun(t, whole, steps)
			interruptions := 0
			for c.Run(&cancelAfterOneCheck{Context: t.Context()}, steps-c.Steps()) != nil {
				checkpoint := c.Checkpoint(nil)
				c = mustChain(t, v.g, v.o, tuning{alwaysHash: interruptions%2 == 0})
				if err := c.Restore(checkpoint); err != nil {
					t.Fatal(err)
				}
				interruptions++
			}
			if interruptions == 0 || !bytes.Equal(c.Checkpoint(nil), whole.Checkpoint(nil)) {
				t.Errorf("after %d interruptions the chains differ", interruptions)
			}
		})
	}
}

func TestSamplesKeepDegrees(t *testing.T) {
	for _, v := range variants(t) {
		c := mustChain(t, v.g, v.o, tuning{})
		mustRun(t, c, 20000)
		g := c.Graph(nil)
		// The sample must still be a valid first graph for the model.
		mustChain(t, mustGraph(t, g.Nodes(), slices.Collect(g.All())), v.o, tuning{})
		if !slices.Equal(g.out.first, v.g.out.first) || !slices.Equal(g.in.first, v.g.in.first) {
			t.Errorf("%s: degrees changed", v.name)
		}
		if fingerprint(g) == fingerprint(v.g) {
			t.Errorf("%s: the graph did not move", v.name)
		}
	}
}

func TestStreamsSeedsAndLabelsDiffer(t *testing.T) {
	g, seen := skewedGraph(t, 50, 200, 1), map[string]bool{}
	for _, o := range []Options{{}, {Seed: 1}, {Stream: 1}, {Label: "x"}} {
		c := mustChain(t, g, o, tuning{})
		mustRun(t, c, 1000)
		seen[fingerprint(c.Graph(nil))] = true
	}
	branched := mustChain(t, g, Options{}, tuning{})
	branched.Branch(1)
	mustRun(t, branched, 1000)
	if len(seen) != 4 || !seen[fingerprint(branched.Graph(nil))] {
		t.Errorf("%d distinct graphs of 4, or Branch is not Options.Stream", len(seen))
	}
}

func TestStepsDoNotAllocate(t *testing.T) {
	for _, v := range variants(t) {
		c := mustChain(t, v.g, v.o, tuning{})
		mustRun(t, c, 50000)
		allocations := testing.AllocsPerRun(20, func() { mustRun(t, c, 2000) })
		if allocations > 0 {
			t.Errorf("%s: %v allocations in 2000 steps", v.name, allocations)
		}
	}
}

func TestSingleGraphReturnsAtOnce(t *testing.T) {
	for _, text := range []string{"", "ab", "ab ac bc", "a-b a-c b-c"} {
		g := parseGraph(t, text)
		for _, kernel := range []Kernel{Canonical, Hold, AcceptAll} {
			c := mustChain(t, g, Options{Kernel: kernel}, tuning{})
			mustRun(t, c, 1<<60)
			if !c.Single() || fingerprint(c.Graph(nil)) != fingerprint(g) {
				t.Errorf("%q under %v is not single", text, kernel)
			}
		}
	}
}

func TestRestoreRejectsDamagedCheckpoint(t *testing.T) {
	c := mustChain(t, parseGraph(t, "ab ac bd cd da eb"), Options{}, tuning{})
	good := c.Checkpoint(nil)
	arcs := good[checkpointHeader:]
	exchanged := func(i, j int) []byte {
		bad := slices.Clone(good)
		bad[checkpointHeader+4*i], bad[checkpointHeader+4*j] = arcs[4*j], arcs[4*i]
		return bad
	}
	for name, bad := range map[string][]byte{
		"short":        good[:len(good)-1],
		"empty":        nil,
		"wrong degree": append(slices.Clone(good[:len(good)-4]), arcs[:4]...),
		"repeated arc": exchanged(0, 2),
	} {
		err := c.Restore(bad)
		if !errors.Is(err, errBadCheckpoint) || !bytes.Equal(c.Checkpoint(nil), good) {
			t.Errorf("%s: error %v, or the chain changed", name, err)
		}
	}
}

func TestNewErrors(t *testing.T) {
	g := parseGraph(t, "ab cd")
	for want, v := range map[string]variant{
		"self-loop":       {g: parseGraph(t, "aa bc")},
		"both arcs":       {g: g, o: Options{Kernel: Hold, Model: Undirected}},
		"hold kernel":     {g: g, o: Options{Model: KeepMutual}},
		"accept-all":      {g: g, o: Options{Kernel: AcceptAll, Measure: reciprocal{}}},
		"the graph has 4": {g: g, o: Options{Measure: randomTable(3)}},
	} {
		if _, err := New(v.g, v.o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one that says %q", err, want)
		}
	}
}
