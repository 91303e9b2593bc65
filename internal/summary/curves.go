package summary

import (
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/internal/stats"
)

// A curveCache decodes each network of a folder once, however many jobs share it. It keeps only
// the network's curves, and drops them after the last job that needs them.
type curveCache struct {
	folder   *results.Folder
	jobsLeft map[results.Blob]int // jobs that have not yet asked for the network
	cached   map[results.Blob]inputCurves
}

type inputCurves struct {
	*stats.Curves
	byIn, byOut []stats.Point // the curves of the input network
}

func newCurveCache(folder *results.Folder) *curveCache {
	c := &curveCache{folder, map[results.Blob]int{}, map[results.Blob]inputCurves{}}
	for i := range folder.Manifest.Jobs {
		c.jobsLeft[folder.Manifest.Jobs[i].Network]++
	}
	return c
}

// input returns the curves of a job's input network. Call it once for each job.
func (c *curveCache) input(job *results.Job) (inputCurves, error) {
	input, ok := c.cached[job.Network]
	if !ok {
		network, err := c.folder.Network(job)
		if err != nil {
			return input, err
		}
		input.Curves = stats.NewCurves(network.Graph)
		sums := make([]int64, input.Len())
		input.Add(network.Graph, sums)
		input.byIn, input.byOut = input.Points(sums, 1)
		c.cached[job.Network] = input
	}
	c.jobsLeft[job.Network]--
	if c.jobsLeft[job.Network] == 0 {
		delete(c.cached, job.Network)
	}
	return input, nil
}

// curves returns the mean neighbour degrees of an ensemble and of its input.
func (c *curveCache) curves(e *results.Ensemble) (Curves, error) {
	input, err := c.input(e.Job)
	if err != nil {
		return Curves{}, err
	}
	sums := make([]int64, input.Len())
	copy(sums, e.Curves)
	byIn, byOut := input.Points(sums, e.SampleCount())
	return Curves{pairCurves(input.byIn, byIn), pairCurves(input.byOut, byOut)}, nil
}

func pairCurves(input, ensemble []stats.Point) []CurvePoint {
	points := make([]CurvePoint, len(input))
	for i := range points {
		points[i] = CurvePoint{input[i].Degree, Number(input[i].Mean), Number(ensemble[i].Mean)}
	}
	return points
}
