package chain

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestUpdateEqualsBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawGraph(t)
		tune := tuning{
			alwaysEager: true,
			noBitMatrix: rapid.Bool().Draw(t, "noBitMatrix"),
			alwaysHash:  rapid.Bool().Draw(t, "hash"),
		}
		c := mustChain(t, g, Options{Seed: 1}, tune)
		before := bruteForceMobility(g)
		if c.Single() != (before == 0) {
			t.Fatalf("Single is %v with %d moves", c.Single(), before)
		}
		for range 30 {
			mustRun(t, c, 1)
			n, tr := bruteForceMobility(c.Graph(nil)), c.tracker
			if tr.n != (interval{n, n}) || n < tr.global.low || n > tr.global.high {
				t.Fatalf("tracked %v within %v, counted %d", tr.n, tr.global, n)
			}
			change := max(n-before, before-n)
			if bound := tr.changeBound(&c.move); change > bound || bound > tr.maxChange {
				t.Fatalf("change %d, local bound %d, global bound %d", change, bound, tr.maxChange)
			}
			before = n
		}
	})
}

func TestTwoPairsSelectEachMove(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawGraph(t)
		c := mustChain(t, g, Options{}, tuning{})
		pairCounts := map[string]int{}
		for i := range uint32(len(c.arcs)) {
			for j := range uint32(len(c.arcs)) {
				if c.findMove(i, j) {
					pairCounts[fmt.Sprint(slices.Sorted(slices.Values(c.move.at[:c.move.size])))]++
				}
			}
		}
		for positions, count := range pairCounts {
			if count != 2 {
				t.Fatalf("%d pairs select the move at %s", count, positions)
			}
		}
		if int64(len(pairCounts)) != bruteForceMobility(g) {
			t.Fatalf("%d moves selected of %d", len(pairCounts), bruteForceMobility(g))
		}
	})
}

// textbookStep takes a canonical step as the paper states it, counting the
// mobility afresh before and after the move.
func textbookStep(t *testing.T, c *Chain, weight func(*Graph) float64) {
	u, before := c.random.uniform(c.steps), c.Graph(nil)
	c.steps++
	if u*prefixRange >= float64(c.tracker.rejectFrom) {
		return
	}
	saved := c.Checkpoint(nil)
	for !c.drawMove() {
		saved = c.Checkpoint(saved[:0])
	}
	drawn := c.drawn
	c.apply()
	after := c.Graph(nil)
	ratio := float64(after.Mobility().Total()) / float64(before.Mobility().Total())
	if u < 1/(1+ratio*weight(before)/weight(after)) {
		c.accepted++
	} else if err := c.Restore(saved); err != nil {
		t.Fatal(err)
	}
	c.drawn = drawn
}

func TestCanonicalEqualsTheTextbookChain(t *testing.T) {
	for _, g := range []*Graph{
		parseGraph(t, withTriangles),
		parseGraph(t, denseCycles),
		skewedGraph(t, 12, 40, 1),
		skewedGraph(t, 90, 120, 2),
	} {
		table := randomTable(g.Nodes())
		for _, o := range []Options{{Seed: 5}, {Seed: 5, Measure: table}} {
			weight := uniformWeight
			if o.Measure != nil {
				weight = tableWeight(table, Directed)
			}
			fast := mustChain(t, g, o, tuning{neverEager: true})
			slow := mustChain(t, g, o, tuning{neverEager: true})
			for step := range 1500 {
				mustRun(t, fast, 1)
				textbookStep(t, slow, weight)
				if !bytes.Equal(fast.Checkpoint(nil), slow.Checkpoint(nil)) {
					t.Fatalf("%d arcs: the chains diverge at step %d", g.Arcs(), step)
				}
			}
		}
	}
}

func TestLazyEqualsEager(t *testing.T) {
	for _, test := range []struct {
		name     string
		g        *Graph
		byPrefix bool  // whether prefixes alone decide some steps
		stride   int64 // steps between comparisons
	}{
		{"prefixes never decide", parseGraph(t, withTriangles), false, 1},
		{"complement", parseGraph(t, hardcore), false, 1},
		{"small and skewed", skewedGraph(t, 25, 150, 1), false, 1},
		{"prefixes often decide", skewedGraph(t, 200, 400, 2), true, 1},
		{"table loop", skewedGraph(t, 900, 3000, 3), true, 97},
	} {
		for _, o := range []Options{{Seed: 9}, {Seed: 9, Measure: randomTable(test.g.Nodes())}} {
			t.Run(fmt.Sprint(test.name, "/", o.Measure != nil), func(t *testing.T) {
				t.Parallel()
				eager := mustChain(t, test.g, o, tuning{alwaysEager: true})
				lazy := mustChain(t, test.g, o, tuning{neverEager: true})
				hashed := mustChain(t, test.g, o, tuning{neverEager: true, alwaysHash: true})
				byPrefix := lazy.tracker.acceptBelow > 0
				if byPrefix != (test.byPrefix && o.Measure == nil) {
					t.Fatalf("acceptBelow is %d, so the case tests the wrong path",
						lazy.tracker.acceptBelow)
				}
				if test.stride > 1 && o.Measure != nil && !lazy.useTableLoop {
					t.Fatal("the case does not use the table loop")
				}
				for range 2000 {
					mustRun(t, eager, test.stride)
					for _, c := range []*Chain{lazy, hashed} {
						mustRun(t, c, test.stride)
						if !bytes.Equal(c.Checkpoint(nil), eager.Checkpoint(nil)) {
							t.Fatalf("the chains diverge before step %d", c.Steps())
						}
						if n := eager.tracker.n.low; n < c.tracker.n.low || n > c.tracker.n.high {
							t.Fatalf("mobility %d has left its interval %v", n, c.tracker.n)
						}
					}
				}
			})
		}
	}
}
