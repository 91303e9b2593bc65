package stats

import (
	"math"

	"github.com/nullswarm/nullswarm/chain"
)

// spectralRadius is computed as the largest radius of a strongly connected
// component, so that an acyclic graph gives exactly zero.
var spectralRadius = column{
	Column: Column{
		Name:      "spectral_radius",
		Title:     "spectral radius",
		Undefined: "power iteration did not converge to six decimals",
	},
	ratio: func(m *Calculator) float64 {
		radius := 0.0
		for _, nodes := range m.components.find(m.g) {
			if len(nodes) == 1 {
				continue
			}
			radius = m.power.maxRadius(radius, m.g, nodes)
			if math.IsNaN(radius) {
				break
			}
		}
		return radius
	},
}

// Power iteration gives up once it has passed both limits.
const (
	powerIterations = 2000
	powerArcVisits  = 1 << 28
)

// A powerMethod finds the largest eigenvalue (the Perron root) of a strongly
// connected component by power iteration.
type powerMethod struct {
	vector  []float64 // by node; zero outside the component
	product []float64 // by position in the component
}

// maxRadius returns the larger of floor and the component's spectral radius, rounded
// to six decimals, or NaN if the iteration does not converge. Self-loops are ignored.
//
// For any positive x the radius lies between the least and the greatest (Ax)_u/x_u
// (Collatz and Wielandt). The iteration goes on until both bounds round to the same
// number, so that equal radii give equal results.
func (p *powerMethod) maxRadius(floor float64, g *chain.Graph, nodes []uint32) float64 {
	if p.vector == nil {
		p.vector, p.product = make([]float64, g.Nodes()), make([]float64, g.Nodes())
	}
	x := p.vector
	arcs := 0
	for _, u := range nodes {
		x[u] = 1
		arcs += len(g.Out(u))
	}
	defer func() {
		for _, u := range nodes {
			x[u] = 0
		}
	}()
	for range max(powerIterations, powerArcVisits/arcs) {
		lower, upper, growth := p.multiply(g, nodes)
		rounded := roundToSixDecimals(upper)
		if rounded <= floor || rounded == roundToSixDecimals(lower) || upper-lower < 1e-12*upper {
			return max(floor, rounded)
		}
		// Keeping part of x stops a periodic component from cycling for ever. The
		// minimum keeps every entry positive and avoids subnormal numbers, which are slow.
		for i, u := range nodes {
			x[u] = max(1e-290, float64(0.25*x[u])+float64(0.75*p.product[i])/growth)
		}
	}
	return math.NaN()
}

// multiply sets product to Ax. It returns the bounds on the radius, and ΣAx/Σx.
func (p *powerMethod) multiply(g *chain.Graph, nodes []uint32) (lower, upper, growth float64) {
	x := p.vector
	var before, after float64
	lower = math.Inf(1)
	for i, u := range nodes {
		own := x[u]
		sum := 0.0
		x[u] = 0
		for _, v := range g.Out(u) {
			sum += x[v]
		}
		x[u] = own
		p.product[i] = sum
		lower, upper = min(lower, sum/own), max(upper, sum/own)
		before += own
		after += sum
	}
	return lower, upper, after / before
}

func roundToSixDecimals(x float64) float64 { return math.Round(x*1e6) / 1e6 }
