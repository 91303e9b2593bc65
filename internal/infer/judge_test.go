package infer

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

var runs = flag.Int("runs", 30, "simulated runs of each size in the calibration test")

// shapes turn normal draws into the kinds of statistic that graphs have.
var shapes = []func(float64) float64{
	func(x float64) float64 { return x },
	func(x float64) float64 { return math.Exp(2 * x) },
	math.Round,
	func(x float64) float64 { return float64(indicator(x > 0)) },
	func(x float64) float64 { return float64(indicator(x > 1)) },
	func(x float64) float64 { return max(0, math.Floor(2*x-2.4)) },
	func(x float64) float64 { return float64(indicator(x > 2.2)) },
	func(x float64) float64 { return -float64(indicator(x > 2.9)) },
}

// stationary diagnoses 25 stationary statistics of all shapes. In every other round of
// the shapes, the correlation comes from repeating draws, which is the harder case for
// rare values.
func stationary(random *rand.Rand, samples, chains int, correlation float64) []Statistic {
	statistics := make([]Statistic, 25)
	for s := range statistics {
		repeats := correlation * float64(s/len(shapes)%2)
		draws := autoregressive(random, samples, chains, correlation-repeats)
		for _, chain := range draws {
			for i, x := range chain {
				chain[i] = shapes[s%len(shapes)](x)
				if i > 0 && random.Float64() < repeats {
					chain[i] = chain[i-1]
				}
			}
		}
		statistics[s] = Statistic{fmt.Sprint("s", s), Diagnose(draws)}
	}
	return statistics
}

func TestJudgeRarelyRaisesAFalseAlarm(t *testing.T) {
	random := newRandom(1)
	alarms, total := 0, 0
	for _, size := range [][2]int{
		{10, 1}, {10, 16}, {40, 4}, {100, 1}, {100, 16}, {200, 16}, {300, 2},
		{1000, 1}, {1000, 16}, {1000, 100}, {1000, 250}, {2000, 1000}, {6000, 1000},
	} {
		samples, chains := size[0], size[1]
		verdicts := map[Verdict]int{}
		for range *runs {
			verdict, _ := AssessConvergence(stationary(random, samples, chains, 0.2))
			verdicts[verdict]++
		}
		t.Logf("%d samples in %d chains: %v", samples, chains, verdicts)
		alarms += verdicts[NotConverged]
		total += *runs
		short := samples < minDraws || samples/chains < MinESSLength
		wronglyConverged := short && verdicts[Converged] > 0
		wronglyTooShort := !short && samples >= 1000 && verdicts[TooShort] > *runs/100
		if wronglyConverged || wronglyTooShort {
			t.Errorf("%d samples in %d chains: %v", samples, chains, verdicts)
		}
	}
	if alarms > total/300 {
		t.Errorf("%d false alarms in %d runs", alarms, total)
	}
}

func TestJudgeAcceptsLongCorrelatedRuns(t *testing.T) {
	random := newRandom(2)
	for _, c := range []struct {
		samples, chains int
		correlation     float64
	}{{2000, 16, 0.5}, {20000, 1, 0.7}, {20000, 1000, 0.5}, {40000, 16, 0.9}} {
		verdict, reason := AssessConvergence(stationary(random, c.samples, c.chains, c.correlation))
		if verdict != Converged {
			t.Errorf("%+v: %s: %s", c, verdict, reason)
		}
	}
}

func TestJudgeFindsOneBadStatistic(t *testing.T) {
	unchanged := func(x float64, _, _ int) float64 { return x }
	rising := func(x float64, _, step int) float64 { return x + float64(step) }
	risingFast := func(x float64, _, step int) float64 { return x + 5*float64(step) }
	startsLow := func(x float64, _, step int) float64 { return x - 3*math.Pow(0.3, float64(step)) }
	startsHigh := func(x float64, _, step int) float64 { return x + 6*math.Pow(0.5, float64(step)) }
	frozen := func(_ float64, chain, _ int) float64 { return float64(chain % 3) }
	twoModes := func(x float64, chain, _ int) float64 { return x + 1.5*float64(chain%2) }
	oneShifted := func(x float64, chain, _ int) float64 {
		return x + 1.5*float64(indicator(chain == 0))
	}
	for _, c := range []struct {
		name            string
		samples, chains int
		correlation     float64
		distort         func(x float64, chain, step int) float64
		want            string
	}{
		{"rising", 200, 16, 0.2, rising, "drifting"},
		{"rising, three draws each", 48, 16, 0.2, risingFast, "drifting"},
		{"rising alone", 200, 1, 0.2, rising, ""},
		{"first draws off", 1000, 16, 0.2, startsLow, "drifting"},
		{"first draws off, few chains", 1000, 4, 0.2, startsHigh, "drifting"},
		{"frozen", 200, 16, 0, frozen, "infinite"},
		{"frozen, many chains", 1000, 200, 0, frozen, "infinite"},
		{"two modes", 1000, 16, 0.2, twoModes, "disagree"},
		{"one chain shifted", 4000, 16, 0.2, oneShifted, "disagree"},
		{"slow", 1000, 16, 0.95, unchanged, ""},
		{"slow alone", 1000, 1, 0.95, unchanged, "ESS"},
	} {
		random := newRandom(3)
		others := stationary(random, c.samples, c.chains, 0.2)
		const trials = 100
		found := 0
		for range trials {
			draws := autoregressive(random, c.samples, c.chains, c.correlation)
			for chain := range draws {
				for step, x := range draws[chain] {
					draws[chain][step] = c.distort(x, chain, step)
				}
			}
			others[0] = Statistic{"hamming", Diagnose(draws)}
			verdict, reason := AssessConvergence(others)
			explained := strings.Contains(reason, "hamming") && strings.Contains(reason, c.want)
			found += indicator(verdict == NotConverged && explained)
		}
		_, reason := AssessConvergence(others)
		t.Logf("%s: %d of %d: %s", c.name, found, trials, reason)
		if found < trials*95/100 {
			t.Errorf("%s: found in %d of %d runs", c.name, found, trials)
		}
	}
}

func TestJudgeNeedsAStatisticThatVaries(t *testing.T) {
	constant := Statistic{"hamming", Diagnose([][]float64{make([]float64, 500)})}
	undefined := Statistic{"r", Diagnose([][]float64{{nan}})}
	for _, statistics := range [][]Statistic{nil, {constant, undefined}} {
		if verdict, reason := AssessConvergence(statistics); verdict != TooShort {
			t.Errorf("got %s: %s", verdict, reason)
		}
	}
}
