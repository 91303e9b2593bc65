package infer

import "math"

// Moments summarise a stream of draws. The zero value is the empty stream.
type Moments struct {
	N    int64
	Mean float64
	M2   float64 // sum of squared distances from Mean
}

// Add adds one draw, unless it is NaN or infinite.
func (m *Moments) Add(x float64) {
	if finite(x) {
		m.Merge(Moments{N: 1, Mean: x})
	}
}

// Merge adds the draws of another stream, by the update of Chan, Golub and LeVeque.
func (m *Moments) Merge(other Moments) {
	if m.N == 0 {
		*m = other
		return
	}
	delta := other.Mean - m.Mean
	weight := float64(other.N) / float64(m.N+other.N)
	m.M2 += other.M2 + float64(delta*delta*weight*float64(m.N))
	m.Mean += float64(delta * weight)
	m.N += other.N
}

// Variance returns the sample variance, or NaN for fewer than two draws.
func (m *Moments) Variance() float64 {
	if m.N < 2 {
		return math.NaN()
	}
	return m.M2 / float64(m.N-1)
}

// RunningRHat returns the classic R-hat, neither split nor ranked, of the
// chains that have at least two draws. It is NaN unless there are at least two
// such chains, and at least one of them varies.
func RunningRHat(chains []Moments) float64 {
	var means Moments
	var unbiased, biased float64
	for _, chain := range chains {
		if chain.N >= 2 {
			means.Add(chain.Mean)
			unbiased += chain.Variance()
			biased += chain.M2 / float64(chain.N)
		}
	}
	if unbiased == 0 {
		return math.NaN()
	}
	return math.Sqrt((biased + float64(float64(means.N)*means.Variance())) / unbiased)
}
