package infer

import "math"

const (
	// measuredESS is the ESS below which the draws give only a lower bound on their Tau.
	measuredESS = 20
	// thinningMargin allows for Tau being too low when the chains are only a few Tau long.
	thinningMargin = 2
)

// ThinningFactor returns the factor by which the thinning must grow for successive draws to be
// nearly independent. It returns 0 if they already are, or if the chains move too slowly for the
// draws to show how long they need.
func ThinningFactor(statistics []Statistic) float64 {
	tau := 0.0
	for _, s := range statistics {
		harmless := s.Rare && !(s.BulkESS < usefulESS)
		if harmless || s.Constant || s.length == 0 {
			continue
		}
		if !(s.BulkESS >= measuredESS && s.RHat <= stuckRHat) {
			return 0
		}
		if s.Tau > ar1Tau(allowedCorrelation) {
			tau = max(tau, s.Tau)
		}
	}
	return math.Ceil(thinningMargin * tau)
}
