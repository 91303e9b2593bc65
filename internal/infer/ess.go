package infer

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/dsp/fourier"
)

// directLags is the number of lags that are summed one by one. Beyond it, a Fourier
// transform for all lags is cheaper. Chains that mix well never need so many.
const directLags = 96

// A chainVariance holds the variance within and between chains of equal length.
type chainVariance struct {
	centred         [][]float64
	within, between float64 // W and B/N of Vehtari et al., equations 1 and 2
}

// newChainVariance computes the variances of chains. It centres each chain in place.
func newChainVariance(chains [][]float64) chainVariance {
	var means Moments
	squares := 0.0
	for _, chain := range chains {
		// Offsets from one draw leave a constant chain at exactly zero.
		sum := 0.0
		for _, x := range chain {
			sum += x - chain[0]
		}
		mean := chain[0] + sum/float64(len(chain))
		for i := range chain {
			chain[i] -= mean
		}
		means.Add(mean)
		squares += dot(chain, chain)
	}
	return chainVariance{
		centred: chains,
		within:  squares / float64(len(chains)*(len(chains[0])-1)),
		between: means.Variance(),
	}
}

func (s chainVariance) length() int    { return len(s.centred[0]) }
func (s chainVariance) draws() float64 { return float64(len(s.centred) * s.length()) }

// total estimates the variance of the target (equation 3).
func (s chainVariance) total() float64 {
	n := float64(s.length())
	return s.within*(n-1)/n + s.between
}

func (s chainVariance) rHat() float64 { return math.Sqrt(s.total() / s.within) }

// A correlogram computes autocorrelations as they are asked for.
type correlogram struct {
	chainVariance
	products []float64 // by lag, summed over the chains
}

// at returns the autocorrelation at a lag below the chains' length (equation 10).
func (c *correlogram) at(lag int) float64 {
	if lag == 0 {
		return 1
	}
	if lag >= max(directLags, len(c.products)) {
		c.products = allProducts(c.centred)
	}
	for t := len(c.products); t <= lag; t++ {
		sum := 0.0
		for _, chain := range c.centred {
			sum += dot(chain[t:], chain)
		}
		c.products = append(c.products, sum)
	}
	return 1 - (c.within-c.products[lag]/c.draws())/c.total()
}

// tau returns the autocorrelation time, estimated by Geyer's initial monotone sequence.
// It truncates the sequence and bounds the result as R's posterior package does.
func (c *correlogram) tau() float64 {
	sum := 0.0
	ceiling := math.Inf(1)
	lag := 0
	pair := 1 + c.at(1)
	for lag < c.length()-5 && pair > 0 {
		ceiling = min(ceiling, pair)
		sum += ceiling
		lag += 2
		pair = c.at(lag) + c.at(lag+1)
	}
	if lag == 0 {
		return 2
	}
	last := c.at(lag)
	if pair < 0 {
		last = max(last, 0)
	}
	return max(sum+sum-1+last, 1/math.Log10(c.draws()))
}

// allProducts returns Σ x[i]·x[i+lag] over all chains, for every lag.
func allProducts(chains [][]float64) []float64 {
	length := len(chains[0])
	size := 2 << bits.Len(uint(length-1))
	fft := fourier.NewFFT(size)
	padded := make([]float64, size)
	spectrum, power := make([]complex128, size/2+1), make([]complex128, size/2+1)
	for _, chain := range chains {
		copy(padded, chain)
		for i, z := range fft.Coefficients(spectrum, padded) {
			squared := float64(real(z)*real(z)) + float64(imag(z)*imag(z))
			power[i] += complex(squared/float64(size), 0)
		}
	}
	return fft.Sequence(padded, power)[:length]
}

// dot returns the dot product of x and y[:len(x)]. It keeps two sums so that the
// processor can add in parallel.
func dot(x, y []float64) float64 {
	y = y[:len(x)]
	var even, odd float64
	for i := 1; i < len(x); i += 2 {
		even += float64(x[i-1] * y[i-1])
		odd += float64(x[i] * y[i])
	}
	if last := len(x) - 1; last%2 == 0 {
		even += float64(x[last] * y[last])
	}
	return even + odd
}
