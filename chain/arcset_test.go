package chain

import (
	"math/rand/v2"
	"testing"
)

func TestFullBucketsOverflow(t *testing.T) {
	// The set is sized for 40 arcs but holds up to 900, so most buckets are full.
	l := labelling{node: make([]uint32, 30), rows: 30}
	set := newArcSet(&l, 40, true)
	want := map[Arc]bool{}
	rng := rand.New(rand.NewPCG(1, 1))
	overflowed := 0
	for range 50000 {
		a := Arc{rng.Uint32N(30), rng.Uint32N(30)}
		if set.has(a.Source, a.Target) != want[a] {
			t.Fatalf("has(%v) is not %v", a, want[a])
		}
		set.flip(a.Source, a.Target)
		want[a] = !want[a]
		overflowed = max(overflowed, len(set.overflow))
	}
	if overflowed == 0 {
		t.Error("no bucket overflowed")
	}
}
