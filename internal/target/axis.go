package target

import (
	"math"

	"github.com/nullswarm/nullswarm/internal/notice"
)

// maxClasses bounds the rows and the columns of a table, which limits its odds to 16 MiB.
const maxClasses = 2048

// A point is the position (ln(1+in), ln(1+out)) of a class or a bin.
type point struct{ in, out float64 }

func (d degrees) point() point { return point{log1p(d.in), log1p(d.out)} }

func (p point) squaredDistance(q point) float64 {
	in, out := p.in-q.in, p.out-q.out
	return float64(in*in) + float64(out*out)
}

// An axis describes the rows or the columns of a table: the classes that can be sources,
// or those that can be targets. Each class has its own bin, unless there are more than
// maxClasses.
type axis struct {
	bins    []bin
	binOf   []uint32 // by class; 0 for a class that is not on this axis
	classes int      // the number of classes on this axis
	width   float64  // the width of a bin, or 0 if each class has its own
}

// A bin is a group of classes, located at the mean point of their nodes.
type bin struct {
	point
	nodes float64
}

// newAxis returns the axis of the classes for which degree is positive.
func newAxis(classes []class, degree func(degrees) uint32) *axis {
	var members []int
	var points []point
	for c := range classes {
		if degree(classes[c].degrees) > 0 {
			members = append(members, c)
			points = append(points, classes[c].point())
		}
	}
	a := &axis{binOf: make([]uint32, len(classes)), classes: len(members)}
	index := map[point]uint32{}
	for !a.assignBins(points, index) {
		a.width = max(1.1*a.width, 0.001)
	}

	a.bins = make([]bin, len(index))
	for i, c := range members {
		a.binOf[c] = index[a.binKey(points[i])]
		b := &a.bins[a.binOf[c]]
		b.nodes += float64(classes[c].nodes)
		share := float64(classes[c].nodes) / b.nodes
		b.in += float64(share * (points[i].in - b.in))
		b.out += float64(share * (points[i].out - b.out))
	}
	return a
}

// assignBins numbers the bins that the points fall in, and stores the numbers in index.
// It returns false if there are more than maxClasses bins.
func (a *axis) assignBins(points []point, index map[point]uint32) bool {
	clear(index)
	for _, p := range points {
		key := a.binKey(p)
		if _, seen := index[key]; !seen {
			if len(index) == maxClasses {
				return false
			}
			index[key] = uint32(len(index))
		}
	}
	return true
}

// binKey returns the value that identifies the bin of p.
func (a *axis) binKey(p point) point {
	if a.width == 0 {
		return p
	}
	return point{math.Floor(p.in / a.width), math.Floor(p.out / a.width)}
}

// nodeBins returns the bin of every node, given its class.
func (a *axis) nodeBins(classOf []uint32) []uint32 {
	bins := make([]uint32, len(classOf))
	for u, c := range classOf {
		bins[u] = a.binOf[c]
	}
	return bins
}

// binningNotices returns a notice for each axis whose classes were merged into bins.
func binningNotices(owner string, sources, targets *axis) (notices []notice.Notice) {
	for i, a := range []*axis{sources, targets} {
		if a.width > 0 {
			end := [...]string{"sources", "targets"}[i]
			notices = append(notices,
				classesBinned.With(owner, a.classes, end, len(a.bins), a.width))
		}
	}
	return notices
}
