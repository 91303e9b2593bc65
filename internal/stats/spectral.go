package stats

import (
	"math"

	"github.com/nullswarm/nullswarm/chain"
)

// The spectral radius is the largest among the strongly connected components,
// so that of an acyclic graph is exactly zero.
var spectralRadius = column{
	Column: Column{Name: "spectral_radius", Title: "spectral radius", Undefined: "power iteration did not settle it to six decimals"},
	ratio: func(m *Meter) float64 {
		radius := 0.0
		for _, nodes := range m.components.find(m.g) {
			if len(nodes) == 1 {
				continue
			}
			if radius = m.perron.raise(radius, m.g, nodes); math.IsNaN(radius) {
				break
			}
		}
		return radius
	},
}

// Power iteration gives up once it has passed both limits.
const (
	perronIterations = 2000
	perronArcVisits  = 1 << 28
)

// perron finds the largest eigenvalue of a strongly connected component.
type perron struct {
	vector  []float64 // by node; zero outside the component
	product []float64 // by position in the component
}

// raise returns the larger of floor and the component's radius, rounded to six
// decimals. For any positive x the radius lies between the least and greatest
// (Ax)_u/x_u (Collatz and Wielandt), so iterating until both round alike gives
// equal radii equal values. Self-loops are ignored.
func (p *perron) raise(floor float64, g *chain.Graph, nodes []uint32) float64 {
	if p.vector == nil {
		p.vector, p.product = make([]float64, g.Nodes()), make([]float64, g.Nodes())
	}
	x, arcs := p.vector, 0
	for _, u := range nodes {
		x[u] = 1
		arcs += len(g.Out(u))
	}
	defer func() {
		for _, u := range nodes {
			x[u] = 0
		}
	}()
	for range max(perronIterations, perronArcVisits/arcs) {
		lower, upper, growth := p.multiply(g, nodes)
		if rounded := sixDecimals(upper); rounded <= floor || rounded == sixDecimals(lower) || upper-lower < 1e-12*upper {
			return max(floor, rounded)
		}
		// Keeping part of x stops a periodic component from cycling for ever. The
		// least entry stays positive, and clear of slow subnormal numbers.
		for i, u := range nodes {
			x[u] = max(1e-290, float64(0.25*x[u])+float64(0.75*p.product[i])/growth)
		}
	}
	return math.NaN()
}

// multiply sets product to Ax. It returns the bounds, and ΣAx/Σx.
func (p *perron) multiply(g *chain.Graph, nodes []uint32) (lower, upper, growth float64) {
	x := p.vector
	var before, after float64
	lower = math.Inf(1)
	for i, u := range nodes {
		own, sum := x[u], 0.0
		x[u] = 0
		for _, v := range g.Out(u) {
			sum += x[v]
		}
		x[u], p.product[i] = own, sum
		lower, upper = min(lower, sum/own), max(upper, sum/own)
		before, after = before+own, after+sum
	}
	return lower, upper, after / before
}

func sixDecimals(x float64) float64 { return math.Round(x*1e6) / 1e6 }
