package target

import (
	"fmt"
	"math"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/notice"
)

// maxLogOdds keeps the odds and their inverses within the range of normal float32 values.
const maxLogOdds = 87

// Assortative returns the table that gives an arc the odds exp(j·x·y), and
// notices for the user. x is ln(1+out) of its source and y is ln(1+in) of its
// target, each standardised over the arcs.
func Assortative(g *chain.Graph, j float64) (*chain.Table, []notice.Notice, error) {
	if math.IsNaN(j) || math.IsInf(j, 0) {
		return nil, nil, fmt.Errorf("target assortative:%v: J must be a finite number", j)
	}
	if g.Arcs() == 0 {
		return uniformTable(g), nil, nil
	}
	sources, sourceBins, x := standardise(g, outDegree)
	targets, targetBins, y := standardise(g, inDegree)
	largest := maxAbs(x) * maxAbs(y)
	if math.Abs(j)*largest > maxLogOdds {
		return nil, nil, fmt.Errorf(
			"target assortative:%v gives odds of exp(%.3g) on this network, which do not fit: "+
				"keep J within ±%v",
			j, math.Abs(j)*largest, math.Floor(100*maxLogOdds/largest)/100)
	}

	table := &chain.Table{
		SourceClass: sourceBins,
		TargetClass: targetBins,
		Columns:     len(y),
		Odds:        make([]float32, 0, len(x)*len(y)),
	}
	for _, source := range x {
		for _, target := range y {
			table.Odds = append(table.Odds, float32(exp(float64(j*(source*target)))))
		}
	}
	notices := binningNotices("network", sources, targets)
	if largest == 0 {
		notices = append(notices, assortativeIsUniform.With())
	}
	return table, notices, nil
}

// standardise groups the nodes by one of their degrees. It returns the groups,
// each node's group, and each group's standard score of ln(1+degree) over the arcs.
func standardise(g *chain.Graph, degree func(degrees) uint32) (*axis, []uint32, []float64) {
	classes, classOf := classify(g, func(d degrees) degrees { return degrees{out: degree(d)} })
	var m moments
	for _, c := range classes {
		if c.out > 0 {
			m.add(log1p(c.out), float64(c.out)*float64(c.nodes))
		}
	}
	a := newAxis(classes, outDegree)
	scores := make([]float64, len(a.bins))
	if m.squares > 0 {
		for i, b := range a.bins {
			scores[i] = (b.out - m.mean) / math.Sqrt(m.squares/m.weight)
		}
	}
	return a, a.nodeBins(classOf), scores
}

func maxAbs(scores []float64) (largest float64) {
	for _, score := range scores {
		largest = max(largest, math.Abs(score))
	}
	return largest
}

// uniformTable returns the table of the uniform target.
func uniformTable(g *chain.Graph) *chain.Table {
	return &chain.Table{
		SourceClass: make([]uint32, g.Nodes()),
		TargetClass: make([]uint32, g.Nodes()),
		Columns:     1,
		Odds:        []float32{1},
	}
}
