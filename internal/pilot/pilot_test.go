package pilot

import (
	"context"
	"reflect"
	"strings"
	"sync"
	"testing"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/generate"
	"github.com/nullswarm/nullswarm/internal/model"
	"github.com/nullswarm/nullswarm/protocol"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func mustRun(t *testing.T, g *chain.Graph, o chain.Options, both PairRunner) *protocol.Survey {
	p := must(New(g, o, model.Model{}, protocol.SamplerVersion, both))
	return must(p.Run(t.Context()))
}

// On a sparse graph an arc survives a canonical sweep with probability 1/e, because half
// the steps are accepted and each moves two arcs. So 97% of the arcs are gone after 3.5
// sweeps, and the doubling must stop at 4 sweeps, or by chance at 8.
func TestLagMatchesTheory(t *testing.T) {
	g := must(generate.Ring(3000))
	for seed := range uint64(4) {
		survey := mustRun(t, g, chain.Options{Seed: seed}, RunSequentially)
		sweeps := survey.Thin / 3000
		expectedLag := sweeps == 4 || sweeps == 8
		if survey.Doubt != "" || !expectedLag || survey.BurnIn < 4*survey.Thin {
			t.Errorf("seed %d: %+v", seed, survey)
		}
	}
}

// Every other graph with the degrees of a split flow differs from it by one swap, and two
// moves replace that swap. A sweep would be thousands of steps, each of a thousand draws.
func TestShortLagWhenFewDrawsSucceed(t *testing.T) {
	survey := mustRun(t, must(generate.SplitFlow(1000)), chain.Options{}, RunSequentially)
	if survey.Doubt != "" || survey.Thin > 256 {
		t.Errorf("%+v", survey)
	}
}

// These values define the current protocol.PilotVersion.
func TestGoldenResult(t *testing.T) {
	g := must(generate.PowerLaw(300, 1200, 2.2, 1))
	survey := mustRun(t, g, chain.Options{Seed: 1}, RunSequentially)
	last := survey.Rounds[len(survey.Rounds)-1]
	if survey.Thin != 4800 || survey.BurnIn != 38400 || last.Cross != 1014.4375 {
		t.Errorf("%+v", survey)
	}
}

func TestParallelEqualsSequential(t *testing.T) {
	g := must(generate.PowerLaw(4000, 20000, 2.2, 1))
	parallelCalls := 0
	inParallel := func(do func(k int)) {
		parallelCalls++
		var other sync.WaitGroup
		other.Go(func() { do(1) })
		do(0)
		other.Wait()
	}
	want := mustRun(t, g, chain.Options{}, RunSequentially)
	got := mustRun(t, g, chain.Options{}, inParallel)
	if parallelCalls == 0 || !reflect.DeepEqual(got, want) {
		t.Errorf("after %d parallel calls: %+v, want %+v", parallelCalls, got, want)
	}
}

// ringTable gives odds of 1 to the arcs i→i+1 of a ring and to the arcs among its first
// few nodes. All other arcs get the given odds.
func ringTable(nodes, free int, odds float32) *chain.Table {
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

func TestStuckChainIsNotMixed(t *testing.T) {
	g := must(generate.Ring(200))
	for name, table := range map[string]*chain.Table{
		"no move at all":           ringTable(200, 0, 1e-12),
		"one corner that does mix": ringTable(200, 6, 1e-12),
	} {
		survey := mustRun(t, g, chain.Options{Kernel: chain.Hold, Measure: table}, RunSequentially)
		if !strings.Contains(survey.Doubt, "barely moves") {
			t.Errorf("%s: doubt %q", name, survey.Doubt)
		}
	}
}

func TestSlowGrowthIsNotAPlateau(t *testing.T) {
	r := starter(must(generate.Ring(25000)), chain.Options{})().rules
	round := func(cross float64) roundSummary {
		return summarise([]window{
			{Own: cross, Cross: cross - 9, Accepted: 1e6},
			{Own: cross, Cross: cross + 9, Accepted: 1e6},
		}, 1e7)
	}
	earlier := []protocol.Round{round(20000).Round, round(20100).Round}
	reason := r.checkDistances(earlier, round(20200), mixedRatio, plateauGrowth)
	if reason != "" {
		t.Errorf("a level distance: %s", reason)
	}
	reason = r.checkDistances(earlier, round(21000), mixedRatio, plateauGrowth)
	if !strings.Contains(reason, "drawing apart") {
		t.Errorf("a growing distance: %q", reason)
	}
}

func TestAutocorrelationDetectsDrift(t *testing.T) {
	var drifting, alternating []window
	for i := range 4 {
		drifting = append(drifting, window{
			Draws: [2]protocol.Packed[float64]{{float64(int(100) >> i)}, {float64(int(101) >> i)}},
		})
		alternating = append(alternating, window{
			Draws: [2]protocol.Packed[float64]{{float64(i % 2)}, {float64(1 - i%2)}},
		})
	}
	up, down := autocorrelation(drifting, 0), autocorrelation(alternating, 0)
	if up < 0.99 || down != -1 {
		t.Errorf("autocorrelations %v and %v", up, down)
	}
}

// cancelAfterChecks is a context that is cancelled after the given number of calls of
// Err.
type cancelAfterChecks struct {
	context.Context
	checks int
}

func (c *cancelAfterChecks) Err() error {
	c.checks--
	if c.checks < 0 {
		return context.Canceled
	}
	return nil
}

func TestResumedEqualsUninterrupted(t *testing.T) {
	mutual := chain.Options{Seed: 2, Kernel: chain.Hold, Model: chain.KeepMutual}
	for name, start := range map[string]func() *Pilot{
		"plain":        starter(must(generate.PowerLaw(300, 1200, 2.2, 1)), chain.Options{Seed: 2}),
		"layers":       starter(must(generate.PowerLaw(100, 600, 2.2, 1)), mutual),
		"parts":        starter(anchoredTriangle(40, 0), chain.Options{Seed: 2}),
		"a bottleneck": starter(anchoredTriangle(40, 1), chain.Options{Seed: 2}),
	} {
		want := must(start().Run(t.Context()))
		p := start()
		for interruptions := 0; ; interruptions++ {
			if got, err := p.Run(&cancelAfterChecks{t.Context(), 7}); err == nil {
				if interruptions == 0 || !reflect.DeepEqual(got, want) {
					t.Errorf("%s: after %d interruptions: %+v, want %+v",
						name, interruptions, got, want)
				}
				break
			}
			checkpoint := p.Checkpoint()
			p = start()
			if err := p.Restore(checkpoint); err != nil {
				t.Fatalf("%s: restoring a checkpoint: %v", name, err)
			}
		}
	}
}

func starter(g *chain.Graph, o chain.Options) func() *Pilot {
	return func() *Pilot {
		return must(New(g, o, model.Model{}, protocol.SamplerVersion, RunSequentially))
	}
}
