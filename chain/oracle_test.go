package chain

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// This file holds test helpers, and slow but simple reference implementations that share
// no code with the kernels.

type fataler interface {
	Helper()
	Fatal(...any)
}

func mustGraph(t fataler, nodes int, arcs []Arc) *Graph {
	t.Helper()
	g, err := NewGraph(nodes, arcs)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func mustChain(t fataler, g *Graph, o Options, tune tuning) *Chain {
	t.Helper()
	c, err := newChain(g, o, tune)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// A walk is a Chain or a Sampler.
type walk interface {
	Run(context.Context, int64) error
	Graph(*Graph) *Graph
}

func mustRun(t fataler, c walk, steps int64) {
	t.Helper()
	if err := c.Run(context.Background(), steps); err != nil {
		t.Fatal(err)
	}
}

// parseGraph reads "ab bc" as a→b, b→c, and "a-b" as an edge.
func parseGraph(t *testing.T, text string) *Graph {
	var arcs []Arc
	nodes := 0
	for word := range strings.FieldsSeq(text) {
		u, v := uint32(word[0]-'a'), uint32(word[len(word)-1]-'a')
		arcs = append(arcs, Arc{u, v})
		if word[1] == '-' {
			arcs = append(arcs, Arc{v, u})
		}
		nodes = max(nodes, int(u)+1, int(v)+1)
	}
	return mustGraph(t, nodes, arcs)
}

// skewedGraph returns a loop-free graph in which low-numbered nodes have high degrees.
func skewedGraph(t fataler, nodes, arcs int, seed uint64) *Graph {
	rng := rand.New(rand.NewPCG(seed, 0))
	node := func() uint32 { return uint32(rng.IntN(1 + rng.IntN(nodes))) }
	set := map[Arc]bool{}
	for len(set) < arcs {
		if a := (Arc{node(), node()}); a.Source != a.Target {
			set[a] = true
		}
	}
	return mustGraph(t, nodes, slices.Collect(maps.Keys(set)))
}

func symmetrised(t fataler, g *Graph) *Graph {
	arcs := slices.Collect(g.All())
	for a := range g.All() {
		if !g.Has(a.Target, a.Source) {
			arcs = append(arcs, Arc{a.Target, a.Source})
		}
	}
	return mustGraph(t, g.Nodes(), arcs)
}

func drawGraph(t *rapid.T) *Graph {
	nodes := rapid.IntRange(2, 11).Draw(t, "nodes")
	density := float64(rapid.IntRange(1, 9).Draw(t, "tenths")) / 10
	rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	var arcs []Arc
	for u := range uint32(nodes) {
		for v := range uint32(nodes) {
			if u != v && rng.Float64() < density {
				arcs = append(arcs, Arc{u, v})
			}
		}
	}
	return mustGraph(t, nodes, arcs)
}

// bruteForceMobility counts the moves of a loop-free graph one by one.
func bruteForceMobility(g *Graph) int64 {
	oneWay := func(u, v uint32) bool { return g.Has(u, v) && !g.Has(v, u) }
	var squares, corners int64
	for p := range g.All() {
		for q := range g.All() {
			a, b, c, d := p.Source, p.Target, q.Source, q.Target
			if a != c && a != d && b != c && b != d && !g.Has(a, d) && !g.Has(c, b) {
				squares++
			}
			if b == c && oneWay(a, b) && oneWay(c, d) && oneWay(d, a) {
				corners++
			}
		}
	}
	return squares/2 + corners/3
}

func mutualPartners(g *Graph) []int {
	counts := make([]int, g.Nodes())
	for a := range g.All() {
		if g.Has(a.Target, a.Source) {
			counts[a.Source]++
		}
	}
	return counts
}

// enumerateGraphs lists every graph of the model that has g's degrees.
func enumerateGraphs(t *testing.T, g *Graph, model Model) []*Graph {
	missingIn := make([]int, g.Nodes())
	for a := range g.All() {
		missingIn[a.Target]++
	}
	var graphs []*Graph
	arcs := slices.Collect(g.All())
	var place func(k int)
	place = func(k int) {
		if k == len(arcs) {
			h := mustGraph(t, g.Nodes(), arcs)
			if model < Undirected || slices.Equal(mutualPartners(h), mutualPartners(g)) {
				graphs = append(graphs, h)
			}
			return
		}
		for v := range uint32(g.Nodes()) {
			ordered := k == 0 || arcs[k-1].Source != arcs[k].Source || arcs[k-1].Target < v
			if ordered && missingIn[v] > 0 && (v != arcs[k].Source || model == FreeLoops) {
				arcs[k].Target = v
				missingIn[v]--
				place(k + 1)
				missingIn[v]++
			}
		}
	}
	place(0)
	return graphs
}

func fingerprint(g *Graph) string { return fmt.Sprint(g.out.items) }

// randomTable gives each node a class of its own, and symmetric odds.
func randomTable(nodes int) *Table {
	rng := rand.New(rand.NewPCG(7, 0))
	table := &Table{Columns: nodes, Odds: make([]float32, nodes*nodes)}
	for u := range nodes {
		table.SourceClass = append(table.SourceClass, uint32(u))
		for v := range u + 1 {
			odds := 0.5 + 1.5*rng.Float32()
			table.Odds[u*nodes+v], table.Odds[v*nodes+u] = odds, odds
		}
	}
	table.TargetClass = table.SourceClass
	return table
}
