package target

import "math"

// math.Exp and math.Log differ in their last bit between processors, and odds
// must not. These two use only arithmetic that IEEE 754 fixes, never fused.

// exp returns e^x for x up to 700, within a relative 1e-13, and 0 below −700.
func exp(x float64) float64 {
	if x < -700 {
		return 0
	}
	twos := math.Round(x / math.Ln2)
	rest := x - float64(twos*math.Ln2)
	sum := 0.0
	for _, coefficient := range &inverseFactorials {
		sum = float64(sum*rest) + coefficient
	}
	return sum * math.Float64frombits(uint64(1023+int64(twos))<<52)
}

var inverseFactorials = [...]float64{
	1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320,
	1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2, 1, 1,
}

// log1p returns ln(1+degree), by the series of ln m = 2·artanh((m−1)/(m+1)).
func log1p(degree uint32) float64 {
	half, twos := math.Frexp(1 + float64(degree))
	z := (half - 0.5) / (half + 0.5)
	sum := 0.0
	for k := 35.0; k > 0; k -= 2 {
		sum = float64(sum*z*z) + 2/k
	}
	return float64(sum*z) + float64(float64(twos-1)*math.Ln2)
}
