package model

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/network"
	"github.com/nullswarm/nullswarm/protocol"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func randomNetwork(kind Kind, seed uint64) *network.Network {
	random := rand.New(rand.NewPCG(seed, 0))
	links := []network.Link{{Source: "0", Target: "0"}}
	for range 24 {
		source, target := fmt.Sprint(random.IntN(10)), fmt.Sprint(random.IntN(10))
		links = append(links, network.Link{Source: source, Target: target})
	}
	o := network.ReadOptions{Undirected: kind == Undirected, Bipartite: kind == TwoMode}
	return &must(network.New(links, o)).Network
}

// eachModel calls test for every combination that New allows.
func eachModel(t *testing.T, test func(t *testing.T, m Model)) {
	keeps := [][]string{nil}
	for _, c := range constraints {
		keeps = append(keeps, []string{c.name})
	}
	for kind := range Kind(len(kinds)) {
		for _, loops := range loopRuleNames {
			for _, keep := range keeps {
				m, err := New(randomNetwork(kind, 0), loops, keep)
				if err == nil {
					name := fmt.Sprint(kind.Terms().Name, "/", loops, "/", m.Name())
					t.Run(name, func(t *testing.T) { test(t, m) })
				}
			}
		}
	}
}

func TestTheReleasedModelsKeepTheirNames(t *testing.T) {
	var got []string
	eachModel(t, func(_ *testing.T, m Model) {
		if m.constraint == nil || m.constraint.rule == nil {
			got = append(got, m.Name())
		}
	})
	want := []string{
		"directed", "keep-mutual", "free-loops", "directed", "keep-mutual", // directed
		"undirected", "undirected", // undirected, with fixed or dropped loops
		"directed", "directed", // two-mode
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestEveryConstraintIsComplete(t *testing.T) {
	for _, c := range constraints {
		hasRule := c.rule != nil || c.releasedFlag != ""
		isDescribed := c.name != "" && c.property != "" && len(c.kinds) > 0
		if !hasRule || !isDescribed || c.isKept == nil || must(findConstraint(c.name)) != c {
			t.Errorf("%+v lacks a field, or repeats a name", c)
		}
	}
}

func TestAFolderAndAJobGiveTheModelBack(t *testing.T) {
	eachModel(t, func(t *testing.T, m Model) {
		stored := must(Parse(m.Name(), m.kind, loopRuleNames[m.loops], m.Target()))
		stored.side = m.side
		if !reflect.DeepEqual(stored, m) {
			t.Errorf("a folder gives %+v", stored)
		}
		var job protocol.Job
		if err := SetOnJob(&job, m.Name()); err != nil {
			t.Fatal(err)
		}
		sent := must(protocol.Decode[protocol.Job](protocol.Encode(&job)))
		leased := must(OfJob(sent, must(m.Input(randomNetwork(m.kind, 0)))))
		if leased.ChainOptions() != m.ChainOptions() || leased.Describe() != m.Describe() {
			t.Errorf("a job gives %+v", leased)
		}
		for _, feature := range job.Features() {
			if !slices.Contains(Features(), feature) {
				t.Errorf("no worker would have the feature %s", feature)
			}
		}
	})
}

func TestAnUnknownOrUnfittingModelIsRefused(t *testing.T) {
	for name, kind := range map[string]Kind{
		"directed+unknown": Directed,
		"unknown":          Directed,
		"undirected":       Directed,
		"free-loops":       Directed,
		"keep-mutual":      TwoMode,
	} {
		if _, err := Parse(name, kind, "fixed", "uniform"); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}

// countViolations samples with the options of sampled, and judges the samples by m.
func countViolations(t *testing.T, sampled, m Model) (violations, moved int) {
	for seed := range uint64(10) {
		input := must(m.Input(randomNetwork(m.kind, seed)))
		o := sampled.ChainOptions()
		o.Kernel = must(sampled.Kernels(nil))[0]
		c := must(chain.New(input.Graph, o))
		for range 20 {
			if err := c.Run(t.Context(), 200); err != nil {
				t.Fatal(err)
			}
			if m.Violation(input.Graph, c.Graph(nil)) != "" {
				violations++
			}
			moved += c.Missing(input.Graph)
		}
	}
	return violations, moved
}

func TestChainsKeepWhatTheirModelSays(t *testing.T) {
	eachModel(t, func(t *testing.T, m Model) {
		if violations, moved := countViolations(t, m, m); violations > 0 || moved == 0 {
			t.Errorf("%d samples violate the model, and %d arcs moved", violations, moved)
		}
		unconstrained := m
		unconstrained.constraint = nil
		violations, _ := countViolations(t, unconstrained, m)
		if m.constraint != nil && violations == 0 {
			t.Error("samples without the constraint are not told from those with it")
		}
	})
}

func TestSampleUndoesInput(t *testing.T) {
	eachModel(t, func(t *testing.T, m Model) {
		want := randomNetwork(m.kind, 1)
		input := must(m.Input(want))
		got := must(m.Sample(input, input.Graph))
		if m.loops == dropLoops {
			want.Loops = nil
		}
		sameArcs := slices.Equal(slices.Collect(got.Graph.All()), slices.Collect(want.Graph.All()))
		if !sameArcs || !slices.Equal(got.Loops, want.Loops) {
			t.Errorf("got %+v, want %+v", got, want)
		}
	})
}
