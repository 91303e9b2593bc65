package stats

import (
	"math"

	"github.com/nullswarm/nullswarm/chain"
)

// Curves computes the two mean-neighbour-degree curves of Roberts and Coolen
// (2012) as integer sums, which can be added over samples in any order. It is
// safe for concurrent use.
type Curves struct {
	byIn, byOut           []degreeClass
	inDegrees, outDegrees []uint32
}

// A Point is the mean degree of the neighbours of the nodes of one degree.
type Point struct {
	Degree int
	Mean   float64
}

// NewCurves returns the curves for graphs with the degrees of input.
func NewCurves(input *chain.Graph) *Curves {
	nodes := input.Nodes()
	c := &Curves{
		byIn:       degreeClasses(nodes, input.In),
		byOut:      degreeClasses(nodes, input.Out),
		inDegrees:  make([]uint32, nodes),
		outDegrees: make([]uint32, nodes),
	}
	for u := range uint32(nodes) {
		c.inDegrees[u], c.outDegrees[u] = uint32(len(input.In(u))), uint32(len(input.Out(u)))
	}
	return c
}

// Len returns the number of sums.
func (c *Curves) Len() int { return len(c.byIn) + len(c.byOut) }

// Add adds the sums of g to sums[:Len()]. One graph adds at most its number of
// arcs times its largest degree.
func (c *Curves) Add(g *chain.Graph, sums []int64) {
	addSums(sums, c.byIn, g.In, c.outDegrees)
	addSums(sums[len(c.byIn):], c.byOut, g.Out, c.inDegrees)
}

func addSums(sums []int64, classes []degreeClass, list neighbours, degrees []uint32) {
	for i, class := range classes {
		var sum int64
		for _, u := range class.nodes {
			for _, v := range list(u) {
				sum += int64(degrees[v])
			}
		}
		sums[i] += sum
	}
}

// Points turns the sums over some samples into means, in order of increasing degree.
// byIn gives the mean out-degree of the sources of the nodes with each in-degree,
// and byOut the mean in-degree of the targets of the nodes with each out-degree.
// Without samples the means are NaN.
func (c *Curves) Points(sums []int64, samples int64) (byIn, byOut []Point) {
	return points(c.byIn, sums, samples), points(c.byOut, sums[len(c.byIn):], samples)
}

func points(classes []degreeClass, sums []int64, samples int64) []Point {
	curve := make([]Point, len(classes))
	for i, class := range classes {
		curve[i] = Point{class.degree, math.NaN()}
		if samples > 0 {
			arcs := float64(class.degree * len(class.nodes))
			curve[i].Mean = float64(sums[i]) / (float64(samples) * arcs)
		}
	}
	return curve
}
