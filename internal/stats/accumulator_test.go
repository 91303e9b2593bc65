package stats

import (
	"slices"
	"testing"

	"github.com/nullswarm/nullswarm/chain"
)

func TestAccumulatedSumsDoNotDependOnTheGrouping(t *testing.T) {
	a := mustGraph(t, 6, []chain.Arc{arc(0, 3), arc(0, 4), arc(1, 3), arc(2, 5)})
	b := mustGraph(t, 6, []chain.Arc{arc(0, 5), arc(0, 4), arc(1, 3), arc(2, 3)})
	curves := NewCurves(a)
	want := make([]int64, curves.Len())
	worker := NewAccumulator(curves)
	var total Accumulator
	for _, group := range [][]*chain.Graph{{a, b}, {}, {b}} {
		for _, g := range group {
			curves.Add(g, want)
			worker.Add(g)
		}
		if err := total.Merge(worker.Save()); err != nil {
			t.Fatal(err)
		}
		if err := worker.Restore(nil); err != nil {
			t.Fatal(err)
		}
	}
	if total.Merge(want[1:]) == nil || worker.Restore(want[1:]) == nil {
		t.Error("sums of another length were accepted")
	}
	if got := total.Save(); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
