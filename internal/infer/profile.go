package infer

import "math"

// addedVariance is added to the variance of each count in a profile. A count that only a few
// samples hold has an SD far below 1, which is mostly noise, and so its z is large and unstable.
const addedVariance = 1

// DampedZ returns the score of a count in a profile, given its distance from the mean of its draws
// and their SD. The score is close to z if the SD is well above 1, and it is never larger than
// the distance. It is continuous in the SD, even at 0, so no single sample can make it jump.
func DampedZ(distance, sd float64) float64 {
	return distance / math.Sqrt(float64(sd*sd)+addedVariance)
}

// Damping returns the ratio of DampedZ to z, which is between 0 and 1.
func Damping(sd float64) float64 { return DampedZ(sd, sd) }

// Profile returns z scaled to length 1: the significance profile of Milo et al.
// (2004). An undefined z counts as 0, and a vector of zeros is not scaled.
func Profile(z []float64) []float64 {
	profile := make([]float64, len(z))
	for i, score := range z {
		if finite(score) {
			profile[i] = score
		}
	}
	if length := math.Sqrt(dot(profile, profile)); length > 0 {
		for i := range profile {
			profile[i] /= length
		}
	}
	return profile
}
