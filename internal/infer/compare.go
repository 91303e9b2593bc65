package infer

import (
	"cmp"
	"math"
	"slices"
)

// A Test compares an observed value with its draws under the null model.
type Test struct {
	N               int // draws that are defined
	Mean, SD, Z     float64
	PGreater, PLess float64    // (1 + draws at least as extreme) / (1 + N)
	P               float64    // two-sided
	PError          float64    // Monte Carlo standard error of P
	Quantiles       [5]float64 // 2.5, 25, 50, 75 and 97.5%
	Undefined       string     // why some or all of the numbers are NaN
}

// Compare tests observed against draws whose effective sample size is ess. If ess
// is NaN, zero or above the number of draws, the number of draws is used instead.
func Compare(observed float64, draws []float64, ess float64) Test {
	draws = withoutNaN(draws)
	nan := math.NaN()
	t := Test{
		N:         len(draws),
		Mean:      nan,
		SD:        nan,
		Z:         nan,
		PGreater:  nan,
		PLess:     nan,
		P:         nan,
		PError:    nan,
		Quantiles: [5]float64{nan, nan, nan, nan, nan},
	}
	if t.N == 0 {
		t.Undefined = reasonNoDraws
		return t
	}
	t.summarise(sortDraws(draws))
	if math.IsNaN(observed) {
		t.Undefined = "the observed value is undefined"
		return t
	}
	t.setPValues(observed, draws, ess)
	switch {
	case t.Undefined != "":
	case t.SD == 0:
		t.Undefined = reasonEqualDraws
	case math.IsInf(observed, 0):
		t.Undefined = "the observed value is infinite"
	default:
		t.Z = (observed - t.Mean) / t.SD
	}
	return t
}

// summarise sets the quantiles, the mean and the standard deviation.
func (t *Test) summarise(sorted []indexedDraw) {
	if math.IsInf(sorted[0].value, 0) || math.IsInf(sorted[t.N-1].value, 0) {
		t.Undefined = reasonInfiniteDraws
		return
	}
	for i, p := range []float64{0.025, 0.25, 0.5, 0.75, 0.975} {
		t.Quantiles[i] = quantile(sorted, p)
	}
	// Offsets from the median keep large counts exact, and give equal draws an SD of exactly 0.
	median := t.Quantiles[2]
	var sum, squares float64
	for _, e := range sorted {
		sum += e.value - median
	}
	shift := sum / float64(t.N)
	for _, e := range sorted {
		gap := e.value - median - shift
		squares += float64(gap * gap)
	}
	t.Mean = median + shift
	switch {
	case t.N == 1:
		t.Undefined = "one draw has no spread"
	case !finite(squares):
		t.Mean = math.NaN()
		t.Undefined = "the draws are too large to sum"
	default:
		t.SD = math.Sqrt(squares / float64(t.N-1))
	}
}

// setPValues sets the p-values and the standard error of P.
func (t *Test) setPValues(observed float64, draws []float64, ess float64) {
	greater, less := 1, 1
	for _, x := range draws {
		greater += indicator(x >= observed)
		less += indicator(x <= observed)
	}
	t.PGreater, t.PLess = float64(greater)/float64(t.N+1), float64(less)/float64(t.N+1)
	tail := min(t.PGreater, t.PLess)
	t.P = min(1, 2*tail)
	if !(ess > 0 && ess < float64(t.N)) {
		ess = float64(t.N)
	}
	t.PError = 2 * math.Sqrt(tail*(1-tail)/ess)
}

// BenjaminiHochberg returns the q-value of each p. A p that is NaN gives NaN, and
// does not count as a member of the family.
func BenjaminiHochberg(p []float64) []float64 {
	q := slices.Clone(p)
	var family []int
	for i := range p {
		if !math.IsNaN(p[i]) {
			family = append(family, i)
		}
	}
	slices.SortFunc(family, func(i, j int) int { return cmp.Compare(p[i], p[j]) })
	least := 1.0
	for rank, i := range slices.Backward(family) {
		least = min(least, p[i]*(float64(len(family))/float64(rank+1)))
		q[i] = least
	}
	return q
}

// SamplesNeeded returns the fewest samples with which a single two-sided test, in a
// family of the given size, can reach q ≤ level. It returns 0 if there are no tests
// or level is not positive.
func SamplesNeeded(tests int, level float64) int {
	if tests < 1 || !(level > 0) {
		return 0
	}
	// Start just below 2·tests/level − 1, and round as Compare and BenjaminiHochberg do.
	n := max(1, int(min(2*float64(tests)/level, math.MaxInt32))-2)
	for n < math.MaxInt32 && 2/float64(n+1)*float64(tests) > level {
		n++
	}
	return n
}
