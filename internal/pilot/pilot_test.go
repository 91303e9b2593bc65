package pilot

import (
	"context"
	"reflect"
	"strings"
	"sync"
	"testing"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/generate"
	"github.com/nullswarm/nullswarm/internal/stats"
	"github.com/nullswarm/nullswarm/protocol"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// An arc outlives a canonical sweep with probability 1/e on a sparse graph: half
// the steps are accepted, and each moves two arcs. So 97% of them are gone after
// 3.5 sweeps, and the doubling must stop at 4, or at 8 by bad luck.
func TestTheLagIsWhatTheoryGives(t *testing.T) {
	g := must(generate.Ring(3000))
	for seed := range uint64(4) {
		survey := must(must(New(g, chain.Options{Seed: seed}, stats.Options{}, InTurn)).Run(t.Context()))
		if sweeps := survey.Thin / 3000; survey.Doubt != "" || sweeps != 4 && sweeps != 8 || survey.BurnIn < 4*survey.Thin {
			t.Errorf("seed %d: %+v", seed, survey)
		}
	}
}

// All but one graph of a split flow differ from the input in one swap, which two
// moves replace. A sweep would be thousands of steps, each of a thousand draws.
func TestATightGraphGetsAShortLag(t *testing.T) {
	survey := must(must(New(must(generate.SplitFlow(1000)), chain.Options{}, stats.Options{}, InTurn)).Run(t.Context()))
	if survey.Doubt != "" || survey.Thin > 256 {
		t.Errorf("%+v", survey)
	}
}

// These figures are what protocol.PilotVersion promises.
func TestTheChoiceIsPinned(t *testing.T) {
	g := must(generate.PowerLaw(300, 1200, 2.2, 1))
	survey := must(must(New(g, chain.Options{Seed: 1}, stats.Options{}, InTurn)).Run(t.Context()))
	if last := survey.Rounds[len(survey.Rounds)-1]; survey.Thin != 4800 || survey.BurnIn != 38400 || last.Cross != 1014.4375 {
		t.Errorf("%+v", survey)
	}
}

func TestTwoCoresChooseAsOneDoes(t *testing.T) {
	g, shared := must(generate.PowerLaw(4000, 20000, 2.2, 1)), 0
	atOnce := func(do func(k int)) {
		shared++
		var other sync.WaitGroup
		other.Go(func() { do(1) })
		do(0)
		other.Wait()
	}
	want := must(must(New(g, chain.Options{}, stats.Options{}, InTurn)).Run(t.Context()))
	if got := must(must(New(g, chain.Options{}, stats.Options{}, atOnce)).Run(t.Context())); shared == 0 || !reflect.DeepEqual(got, want) {
		t.Errorf("after sharing %d times: %+v, want %+v", shared, got, want)
	}
}

// clinging gives odds of 1 to the arcs i→i+1 of a ring and to the arcs among
// its first few nodes, and the given odds to the others.
func clinging(nodes, free int, odds float32) *chain.Table {
	table := &chain.Table{Columns: nodes}
	for u := range nodes {
		table.SourceClass = append(table.SourceClass, uint32(u))
		for v := range nodes {
			if v == (u+1)%nodes || u < free && v <= free {
				table.Odds = append(table.Odds, 1)
			} else {
				table.Odds = append(table.Odds, odds)
			}
		}
	}
	table.TargetClass = table.SourceClass
	return table
}

func TestAFrozenChainIsNotTakenForMixed(t *testing.T) {
	g := must(generate.Ring(200))
	for name, table := range map[string]*chain.Table{
		"no move at all":           clinging(200, 0, 1e-12),
		"one corner that does mix": clinging(200, 6, 1e-12),
	} {
		survey := must(must(New(g, chain.Options{Kernel: chain.Hold, Measure: table}, stats.Options{}, InTurn)).Run(t.Context()))
		if !strings.Contains(survey.Doubt, "barely moves") {
			t.Errorf("%s: doubt %q", name, survey.Doubt)
		}
	}
}

func TestASlowCreepIsNoPlateau(t *testing.T) {
	r := newRules(must(generate.Ring(25000)), chain.Options{}, stats.Directed)
	round := func(cross float64) summary {
		return summarise([]window{{Own: cross, Cross: cross - 9, Accepted: 1e6}, {Own: cross, Cross: cross + 9, Accepted: 1e6}}, 1e7)
	}
	earlier := []protocol.Round{round(20000).Round, round(20100).Round}
	if doubt := r.distanceDoubt(earlier, round(20200), forgotten, levelGrowth); doubt != "" {
		t.Errorf("a level distance: %s", doubt)
	}
	if doubt := r.distanceDoubt(earlier, round(21000), forgotten, levelGrowth); !strings.Contains(doubt, "drawing apart") {
		t.Errorf("a growing distance: %q", doubt)
	}
}

func TestADriftingStatisticIsSeen(t *testing.T) {
	var drifting, alternating []window
	for i := range 4 {
		drifting = append(drifting, window{Draws: [2]protocol.Packed[float64]{{float64(int(100) >> i)}, {float64(int(101) >> i)}}})
		alternating = append(alternating, window{Draws: [2]protocol.Packed[float64]{{float64(i % 2)}, {float64(1 - i%2)}}})
	}
	if up, down := autocorrelation(drifting, 0), autocorrelation(alternating, 0); up < 0.99 || down != -1 {
		t.Errorf("autocorrelations %v and %v", up, down)
	}
}

// brief is a context that ends after a few looks.
type brief struct {
	context.Context
	looks int
}

func (c *brief) Err() error {
	if c.looks--; c.looks < 0 {
		return context.Canceled
	}
	return nil
}

func TestResumedEqualsUninterrupted(t *testing.T) {
	g := must(generate.PowerLaw(300, 1200, 2.2, 1))
	start := func() *Pilot { return must(New(g, chain.Options{Seed: 2}, stats.Options{}, InTurn)) }
	want, p := must(start().Run(t.Context())), start()
	for breaks := 0; ; breaks++ {
		if got, err := p.Run(&brief{t.Context(), 7}); err == nil {
			if breaks == 0 || !reflect.DeepEqual(got, want) {
				t.Errorf("after %d breaks: %+v, want %+v", breaks, got, want)
			}
			return
		}
		checkpoint := p.Checkpoint()
		if p = start(); p.Restore(checkpoint) != nil {
			t.Fatal("a checkpoint was refused")
		}
	}
}
