package chain

import (
	"math/rand/v2"
	"testing"
)

func TestCrowdedBucketsSpill(t *testing.T) {
	// Room for 40 arcs and up to 900 in it: most buckets are full.
	f := frame{node: make([]uint32, 30), rows: 30}
	set, want := newArcSet(&f, 40, true), map[Arc]bool{}
	rng, spills := rand.New(rand.NewPCG(1, 1)), 0
	for range 50000 {
		a := Arc{rng.Uint32N(30), rng.Uint32N(30)}
		if set.has(a.Source, a.Target) != want[a] {
			t.Fatalf("has(%v) is not %v", a, want[a])
		}
		set.flip(a.Source, a.Target)
		want[a] = !want[a]
		spills = max(spills, len(set.spilled))
	}
	if spills == 0 {
		t.Error("no bucket spilled")
	}
}
