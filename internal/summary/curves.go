package summary

import (
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/internal/stats"
)

// networks decodes each network of a folder once, however many jobs share it. It
// keeps only the curves, and those only until the last such job.
type networks struct {
	folder *results.Folder
	jobs   map[results.Blob]int // still to come
	known  map[results.Blob]inputCurves
}

type inputCurves struct {
	*stats.Curves
	byIn, byOut []stats.Point // of the input
}

func newNetworks(folder *results.Folder) *networks {
	n := &networks{folder, map[results.Blob]int{}, map[results.Blob]inputCurves{}}
	for i := range folder.Manifest.Jobs {
		n.jobs[folder.Manifest.Jobs[i].Network]++
	}
	return n
}

func (n *networks) input(job *results.Job) (inputCurves, error) {
	input, ok := n.known[job.Network]
	if !ok {
		network, err := n.folder.Network(job)
		if err != nil {
			return input, err
		}
		input.Curves = stats.NewCurves(network.Graph)
		sums := make([]int64, input.Len())
		input.Add(network.Graph, sums)
		input.byIn, input.byOut = input.Points(sums, 1)
		n.known[job.Network] = input
	}
	if n.jobs[job.Network]--; n.jobs[job.Network] == 0 {
		delete(n.known, job.Network)
	}
	return input, nil
}

// curves compares an ensemble with its input.
func (n *networks) curves(e *results.Ensemble) (Curves, error) {
	input, err := n.input(e.Job)
	if err != nil {
		return Curves{}, err
	}
	sums := make([]int64, input.Len())
	copy(sums, e.Curves)
	byIn, byOut := input.Points(sums, e.Held())
	return Curves{pairUp(input.byIn, byIn), pairUp(input.byOut, byOut)}, nil
}

func pairUp(input, ensemble []stats.Point) []CurvePoint {
	points := make([]CurvePoint, len(input))
	for i := range points {
		points[i] = CurvePoint{input[i].Degree, Number(input[i].Mean), Number(ensemble[i].Mean)}
	}
	return points
}
