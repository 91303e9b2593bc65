package infer

import (
	"math"
	"math/rand/v2"
	"testing"
)

// withSlowPart diagnoses draws that owe two fifths of their variance to a slow process. Their
// lag-1 correlation is therefore small, however long the slow process remembers.
func withSlowPart(random *rand.Rand, samples, chains int, correlation float64) Statistic {
	draws := autoregressive(random, samples, chains, correlation)
	for _, chain := range draws {
		for i := range chain {
			chain[i] = math.Sqrt(0.4)*chain[i] + math.Sqrt(0.6)*random.NormFloat64()
		}
	}
	return Statistic{"slow", Diagnose(draws)}
}

func TestALowESSIsFoundAndMended(t *testing.T) {
	const samples, trials, correlation = 1000, 50, 0.98
	for _, chains := range []int{1, 4, 16} {
		random := newRandom(4)
		statistics := stationary(random, samples, chains, 0)
		found, advised, mended := 0, 0, 0
		for range trials {
			statistics[0] = withSlowPart(random, samples, chains, correlation)
			if verdict, _ := AssessConvergence(statistics); verdict != NotConverged {
				continue
			}
			found++
			if factor := ThinningFactor(statistics); factor > 0 {
				advised++
				statistics[0] = withSlowPart(random, samples, chains, math.Pow(correlation, factor))
				verdict, _ := AssessConvergence(statistics)
				mended += indicator(verdict == Converged)
			}
		}
		t.Logf("%d chains: %d of %d found, %d advised, %d mended",
			chains, found, trials, advised, mended)
		if found < trials*7/10 || advised < found/3 || mended < advised {
			t.Errorf("%d chains fall short", chains)
		}
	}
}

func TestTheESSRarelyRaisesAFalseAlarm(t *testing.T) {
	random := newRandom(5)
	alarms, total := 0, 0
	for _, size := range [][2]int{
		{96, 1}, {96, 4}, {96, 8}, {128, 2}, {192, 16}, {200, 1}, {400, 8}, {1000, 4}, {20000, 16},
	} {
		samples, chains := size[0], size[1]
		for _, correlation := range []float64{0, 0.2} {
			for range max(1, min(*runs, *runs*400/samples)) {
				statistics := append(stationary(random, samples, chains, correlation),
					stationary(random, samples, chains, correlation)...)
				total++
				if verdict, reason := AssessConvergence(statistics); verdict == NotConverged {
					alarms++
					t.Logf("%d samples in %d chains: %s", samples, chains, reason)
				}
			}
		}
	}
	t.Logf("%d false alarms in %d runs", alarms, total)
	if alarms > total/300 {
		t.Fail()
	}
}

func TestNoThinningIsAdvisedThatTheDrawsCannotShow(t *testing.T) {
	for _, correlation := range []float64{0, 0.9999} {
		draws := autoregressive(newRandom(6), 1000, 16, correlation)
		if factor := ThinningFactor([]Statistic{{"s", Diagnose(draws)}}); factor != 0 {
			t.Errorf("a correlation of %v gives the factor %v", correlation, factor)
		}
	}
}
