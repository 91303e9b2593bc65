package infer

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/stat"
)

var nan = math.NaN()

func wantNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > tolerance {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestDiagnoseMatchesPosterior(t *testing.T) {
	text, err := os.ReadFile("testdata/posterior.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		cells := strings.Fields(line)
		numbers := make([]float64, len(cells)-1)
		for i := range numbers {
			numbers[i], err = strconv.ParseFloat(cells[i+1], 64)
			if err != nil {
				t.Fatal(err)
			}
		}
		name, draws := cells[0], numbers[4:]
		d := Diagnose(slices.Collect(slices.Chunk(draws, len(draws)/int(numbers[0]))))
		if length := len(draws) / int(numbers[0]); length >= 6 && length < MinESSLength {
			// For such short chains posterior reports a constant, and Diagnose reports NaN.
			wantNear(t, name+" posterior's ESS", numbers[2], numbers[0]*float64(length/2), 0)
			numbers[2], numbers[3] = math.NaN(), math.NaN()
		}
		wantNear(t, name+" R-hat", d.RHat, numbers[1], 1e-9)
		wantNear(t, name+" bulk ESS", d.BulkESS, numbers[2], 1e-7)
		wantNear(t, name+" tail ESS", d.TailESS, numbers[3], 1e-7)
		undefined := math.IsNaN(d.RHat + d.BulkESS + d.TailESS)
		if undefined != (d.Undefined != "") || d.Rare != (name == "rare") {
			t.Errorf("%s: got %+v", name, d)
		}
	}
}

func TestDiagnoseFindsTheAutocorrelation(t *testing.T) {
	d := Diagnose(autoregressive(newRandom(1), 100000, 4, 0.5))
	wantNear(t, "tau", d.Tau, 3, 0.15)
	if len(d.Autocorrelation) != reportedLags {
		t.Fatalf("got %d lags", len(d.Autocorrelation))
	}
	for i, rho := range d.Autocorrelation {
		wantNear(t, "autocorrelation", rho, math.Pow(0.5, float64(i+1)), 0.02)
	}
}

func TestDiagnoseExplainsWhatIsUndefined(t *testing.T) {
	for reason, chains := range map[string][][]float64{
		reasonNoDraws:       {{nan}, {}},
		reasonInfiniteDraws: {{1, 2, 3, math.Inf(1)}},
		reasonEqualDraws:    {{0.1, 0.1, nan, 0.1}, {0.1}},
		"R-hat needs 4":     {{1, 2, 3}, {3, 1, 2}},
		"R-hat is infinite": {{1, 1, 1, 1, 1, 1}, {2, 2, 2, 2, 2, 2}},
		"too few draws":     {{0, 0, 0, 1, 0, 0, 0}},
	} {
		d := Diagnose(chains)
		explained := math.IsNaN(d.RHat) && strings.HasPrefix(d.Undefined, reason)
		if !explained || d.Constant != (reason == reasonEqualDraws) {
			t.Errorf("%v: got %+v, want the reason %q", chains, d, reason)
		}
	}
}

func TestDiagnoseCutsChainsToEqualLength(t *testing.T) {
	even := autoregressive(newRandom(2), 200, 4, 0.3)
	uneven := [][]float64{
		append(slices.Clone(even[0]), 9),
		{7, 8},
		append([]float64{nan}, even[1]...),
		nil,
		even[2],
		even[3],
	}
	got, want := Diagnose(uneven), Diagnose(even)
	if got.RHat != want.RHat || got.BulkESS != want.BulkESS {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if !math.IsNaN(uneven[2][0]) {
		t.Error("the caller's draws changed")
	}
}

func TestSortDraws(t *testing.T) {
	for _, draws := range [][]float64{
		autoregressive(newRandom(3), 500, 1, 0)[0],
		{2, -2, 0, math.Copysign(0, -1), -3, 3, math.Inf(-1), 5e-324},
		{-1, -3, -2},
	} {
		want := slices.Sorted(slices.Values(draws))
		for i, e := range sortDraws(draws) {
			if e.value != want[i] || draws[e.index] != e.value {
				t.Fatalf("entry %d is %v, want the value %v", i, e, want[i])
			}
		}
	}
}

func TestMoments(t *testing.T) {
	chains := autoregressive(newRandom(4), 300, 3, 0.8)
	var all Moments
	parts := make([]Moments, len(chains)+1)
	var means, variances []float64
	for c, chain := range chains {
		parts[c].Add(nan)
		for _, x := range chain {
			parts[c].Add(x)
		}
		mean, variance := stat.MeanVariance(chain, nil)
		means = append(means, mean)
		variances = append(variances, variance)
	}
	for _, part := range parts {
		all.Merge(part)
	}
	mean, variance := stat.MeanVariance(slices.Concat(chains...), nil)
	sameMean := scalar.EqualWithinAbs(all.Mean, mean, 1e-12)
	sameVariance := scalar.EqualWithinAbs(all.Variance(), variance, 1e-12)
	if all.N != 300 || !sameMean || !sameVariance {
		t.Errorf("got %+v, want mean %v and variance %v", all, mean, variance)
	}
	wantRHat := math.Sqrt(0.99 + stat.Variance(means, nil)/stat.Mean(variances, nil))
	wantNear(t, "R-hat", RunningRHat(parts), wantRHat, 1e-12)
	wantNear(t, "R-hat of one chain", RunningRHat(parts[:1]), nan, 0)
}

func newRandom(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

// autoregressive returns stationary AR(1) chains of standard normal draws. The
// samples are divided among the chains as evenly as possible.
func autoregressive(random *rand.Rand, samples, chains int, correlation float64) [][]float64 {
	draws := make([][]float64, chains)
	for c := range draws {
		draws[c] = make([]float64, (samples+chains-1-c)/chains)
		x := random.NormFloat64()
		for i := range draws[c] {
			x = correlation*x + math.Sqrt(1-correlation*correlation)*random.NormFloat64()
			draws[c][i] = x
		}
	}
	return draws
}

func BenchmarkDiagnose(b *testing.B) {
	for _, c := range []struct {
		name        string
		samples     int
		correlation float64
	}{{"default", 1000, 0.1}, {"million", 1e6, 0.1}, {"million slow", 1e6, 0.999}} {
		b.Run(c.name, func(b *testing.B) {
			chains := autoregressive(newRandom(1), c.samples, 16, c.correlation)
			b.ReportAllocs()
			for b.Loop() {
				Diagnose(chains)
			}
		})
	}
}
