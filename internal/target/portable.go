package target

import "math"

// The last bit of math.Exp and math.Log can differ between processors, but the odds must
// be the same everywhere. The functions in this file use only operations whose results
// IEEE 754 specifies, and prevent fused multiply-add.

// exp returns e^x for x up to 700, within a relative 1e-13, and 0 below −700.
func exp(x float64) float64 {
	if x < -700 {
		return 0
	}
	exponent := math.Round(x / math.Ln2)
	rest := x - float64(exponent*math.Ln2)
	sum := 0.0
	for _, coefficient := range &inverseFactorials {
		sum = float64(sum*rest) + coefficient
	}
	return sum * math.Float64frombits(uint64(1023+int64(exponent))<<52)
}

var inverseFactorials = [...]float64{
	1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320,
	1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2, 1, 1,
}

// log1p returns ln(1+degree), by the series of ln m = 2·artanh((m−1)/(m+1)).
func log1p(degree uint32) float64 {
	fraction, exponent := math.Frexp(1 + float64(degree))
	z := (fraction - 0.5) / (fraction + 0.5)
	sum := 0.0
	for k := 35.0; k > 0; k -= 2 {
		sum = float64(sum*z*z) + 2/k
	}
	return float64(sum*z) + float64(float64(exponent-1)*math.Ln2)
}
