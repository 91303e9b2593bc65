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
		tune := tuning{alwaysEager: true, noMirror: rapid.Bool().Draw(t, "noMirror"), alwaysHash: rapid.Bool().Draw(t, "hash")}
		c := mustChain(t, g, Options{Seed: 1}, tune)
		before := movesOf(g)
		if c.Single() != (before == 0) {
			t.Fatalf("Single is %v with %d moves", c.Single(), before)
		}
		for range 30 {
			mustRun(t, c, 1)
			n, tr := movesOf(c.Graph(nil)), c.tracker
			if tr.n != (span{n, n}) || n < tr.always.low || n > tr.always.high {
				t.Fatalf("tracked %v within %v, counted %d", tr.n, tr.always, n)
			}
			if change, reach := max(n-before, before-n), tr.reach(&c.move); change > reach || reach > tr.widest {
				t.Fatalf("change %d, local bound %d, global bound %d", change, reach, tr.widest)
			}
			before = n
		}
	})
}

func TestTwoPairsNameEachMove(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawGraph(t)
		c := mustChain(t, g, Options{}, tuning{})
		names := map[string]int{}
		for i := range uint32(len(c.arcs)) {
			for j := range uint32(len(c.arcs)) {
				if c.name(i, j) {
					names[fmt.Sprint(slices.Sorted(slices.Values(c.move.at[:c.move.size])))]++
				}
			}
		}
		for positions, count := range names {
			if count != 2 {
				t.Fatalf("%d pairs name the move at %s", count, positions)
			}
		}
		if int64(len(names)) != movesOf(g) {
			t.Fatalf("%d moves named of %d", len(names), movesOf(g))
		}
	})
}

// textbookStep takes a canonical step as the paper states it, counting the
// mobility afresh before and after the move.
func textbookStep(t *testing.T, c *Chain, weight func(*Graph) float64) {
	u, before := c.random.uniform(c.steps), c.Graph(nil)
	c.steps++
	if u*leadRange >= float64(c.tracker.ceiling) {
		return
	}
	saved := c.Checkpoint(nil)
	for !c.draw() {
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
	for _, g := range []*Graph{spell(t, withTriangles), spell(t, denseCycles), skewed(t, 12, 40, 1), skewed(t, 90, 120, 2)} {
		table := randomTable(g.Nodes())
		for _, o := range []Options{{Seed: 5}, {Seed: 5, Measure: table}} {
			weight := flat
			if o.Measure != nil {
				weight = productOf(table, Directed)
			}
			fast, slow := mustChain(t, g, o, tuning{neverEager: true}), mustChain(t, g, o, tuning{neverEager: true})
			for step := range 1500 {
				mustRun(t, fast, 1)
				textbookStep(t, slow, weight)
				if !bytes.Equal(fast.Checkpoint(nil), slow.Checkpoint(nil)) {
					t.Fatalf("%d arcs: the chains part at step %d", g.Arcs(), step)
				}
			}
		}
	}
}

func TestLazyEqualsEager(t *testing.T) {
	for _, test := range []struct {
		name  string
		g     *Graph
		bulk  bool  // whether leads alone settle some steps
		burst int64 // steps between comparisons
	}{
		{"always open", spell(t, withTriangles), false, 1},
		{"complement", spell(t, hardcore), false, 1},
		{"often open", skewed(t, 25, 150, 1), false, 1},
		{"sometimes open", skewed(t, 200, 400, 2), true, 1},
		{"in bulk", skewed(t, 900, 3000, 3), true, 97},
	} {
		for _, o := range []Options{{Seed: 9}, {Seed: 9, Measure: randomTable(test.g.Nodes())}} {
			t.Run(fmt.Sprint(test.name, "/", o.Measure != nil), func(t *testing.T) {
				t.Parallel()
				eager := mustChain(t, test.g, o, tuning{alwaysEager: true})
				lazy := mustChain(t, test.g, o, tuning{neverEager: true})
				hashed := mustChain(t, test.g, o, tuning{neverEager: true, alwaysHash: true})
				if bulk := lazy.tracker.floor > 0; bulk != (test.bulk && o.Measure == nil) {
					t.Fatalf("floor %d: the case does not test what it names", lazy.tracker.floor)
				}
				if test.burst > 1 && o.Measure != nil && !lazy.inBulk {
					t.Fatal("the case does not weigh in bulk")
				}
				for range 2000 {
					mustRun(t, eager, test.burst)
					for _, c := range []*Chain{lazy, hashed} {
						mustRun(t, c, test.burst)
						if !bytes.Equal(c.Checkpoint(nil), eager.Checkpoint(nil)) {
							t.Fatalf("the chains part before step %d", c.Steps())
						}
						if n := eager.tracker.n.low; n < c.tracker.n.low || n > c.tracker.n.high {
							t.Fatalf("mobility %d has left its span %v", n, c.tracker.n)
						}
					}
				}
			})
		}
	}
}
