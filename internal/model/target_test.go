package model

import (
	"slices"
	"strings"
	"testing"

	"github.com/nullswarm/nullswarm/internal/notice"
	"github.com/nullswarm/nullswarm/internal/target"
)

var correlatedTarget = target.Spec{Kind: target.KindCorrelated}

func TestVersionOneWarnsWhereItsTargetDiffers(t *testing.T) {
	eachModel(t, func(t *testing.T, m Model) {
		m = m.WithTarget(correlatedTarget)
		g := must(m.Input(randomNetwork(m.kind, 0))).Graph
		density := target.Fit(g)
		first, second := must(m.Weigh(g, density, 0.3, 1)), must(m.Weigh(g, density, 0.3, 2))
		released, _, err := target.CorrelatedWithSelfPairs(g, density, 0.3)
		if err != nil || !slices.Equal(first.Table.Odds, released.Odds) {
			t.Errorf("version 1 has another table: %v", err)
		}
		if first.Label != second.Label {
			t.Errorf("the labels %q and %q key different streams", first.Label, second.Label)
		}
		want := m.kind != TwoMode && m.loops != freeLoops
		differs := !slices.Equal(first.Table.Odds, second.Table.Odds)
		warns := len(m.TargetCaveats(1)) > 0
		if differs != want || warns != want {
			t.Errorf("the tables differ: %v; version 1 warns: %v; want %v", differs, warns, want)
		}
		if caveats := m.TargetCaveats(2); caveats != nil {
			t.Errorf("version 2 has the caveats %q", caveats)
		}
	})
}

func TestTargetCaveatsOfStoredModels(t *testing.T) {
	caveats := func(targetName string) []notice.Notice {
		return must(Parse(Model{}.Name(), Directed, "fixed", targetName)).TargetCaveats(1)
	}
	got := caveats("correlated")
	if len(got) != 1 || got[0].Level != notice.Warning ||
		!strings.Contains(got[0].String(), "--sampler-version 2") {
		t.Errorf("got %q, want a warning with the remedy", got)
	}
	for _, name := range []string{"uniform", "assortative:0.5"} {
		if got := caveats(name); got != nil {
			t.Errorf("%s has the caveats %q", name, got)
		}
	}
}
