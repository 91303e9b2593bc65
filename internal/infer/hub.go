package infer

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// hubPoints is the number of equally likely hubs over which HubError averages.
const hubPoints = 256

// HubMemory estimates how much the samples of an exact test remember of their hub, from 0 for
// nothing to 1 for everything. It takes the mean number of arcs by which a sample differs from
// the hub, and the mean number by which two samples differ.
//
// Two samples are twice as many steps apart as a sample and the hub. If a run leaves the
// correlation ρ, the distances are in the ratio (1 − ρ²)/(1 − ρ) = 1 + ρ. If they do not define a
// ratio, the result is 1.
func HubMemory(toHub, between float64) float64 {
	if !(toHub > 0 && between >= 0) {
		return 1
	}
	return min(max(between/toHub-1, 0), 1)
}

// HubError returns the standard deviation that the choice of the hub gives to the two-sided
// p-value of an exact test, given its one-sided p-values and its HubMemory.
//
// A hub varies about as much as the samples do around it, and passes the share memory of that on
// to their mean. Another hub would therefore shift the normal score of each tail by a normal
// variable whose SD is memory.
func HubError(pGreater, pLess, memory float64) float64 {
	greater, less := mathext.NormalQuantile(pGreater), mathext.NormalQuantile(pLess)
	var p Moments
	for i := range hubPoints {
		shift := float64(memory * mathext.NormalQuantile((float64(i)+0.5)/hubPoints))
		score := min(greater+shift, less-shift)
		p.Add(min(1, math.Erfc(-score/math.Sqrt2)))
	}
	return math.Sqrt(p.M2 / hubPoints)
}
