package target

import (
	"fmt"
	"math"
)

// maxClasses bounds each side of a table, and so its odds to 16 MiB.
const maxClasses = 2048

// A point is a place in (ln(1+in), ln(1+out)).
type point struct{ in, out float64 }

func (d degrees) point() point { return point{log1p(d.in), log1p(d.out)} }

func (p point) squaredDistance(q point) float64 {
	in, out := p.in-q.in, p.out-q.out
	return float64(in*in) + float64(out*out)
}

// A side is the rows or the columns of a table: the classes that can be sources,
// or those that can be targets. Each has its own bin unless there are too many.
type side struct {
	bins    []bin
	binOf   []uint32 // by class; 0 for a class that is not on this side
	classes int      // on this side
	width   float64  // of the bins, or 0
}

// A bin stands at the mean point of its nodes.
type bin struct {
	point
	nodes float64
}

// newSide takes the classes whose given degree is positive.
func newSide(classes []class, degree func(degrees) uint32) *side {
	var members []int
	var points []point
	for c := range classes {
		if degree(classes[c].degrees) > 0 {
			members, points = append(members, c), append(points, classes[c].point())
		}
	}
	s := &side{binOf: make([]uint32, len(classes)), classes: len(members)}
	index := map[point]uint32{}
	for !s.number(points, index) {
		s.width = max(1.1*s.width, 0.001)
	}

	s.bins = make([]bin, len(index))
	for i, c := range members {
		s.binOf[c] = index[s.corner(points[i])]
		b := &s.bins[s.binOf[c]]
		b.nodes += float64(classes[c].nodes)
		share := float64(classes[c].nodes) / b.nodes
		b.in += float64(share * (points[i].in - b.in))
		b.out += float64(share * (points[i].out - b.out))
	}
	return s
}

// number fills index with the bins that points fall in, and reports whether they fit.
func (s *side) number(points []point, index map[point]uint32) bool {
	clear(index)
	for _, p := range points {
		corner := s.corner(p)
		if _, seen := index[corner]; !seen {
			if len(index) == maxClasses {
				return false
			}
			index[corner] = uint32(len(index))
		}
	}
	return true
}

// corner identifies the bin of p.
func (s *side) corner(p point) point {
	if s.width == 0 {
		return p
	}
	return point{math.Floor(p.in / s.width), math.Floor(p.out / s.width)}
}

// nodeBins returns the bin of every node, given its class.
func (s *side) nodeBins(classOf []uint32) []uint32 {
	bins := make([]uint32, len(classOf))
	for u, c := range classOf {
		bins[u] = s.binOf[c]
	}
	return bins
}

// binningNotices says which of a pair of sides were binned.
func binningNotices(owner string, sources, targets *side) (notices []string) {
	for i, s := range []*side{sources, targets} {
		if s.width > 0 {
			notices = append(notices, fmt.Sprintf("the %s's %d degree classes of %s are merged into %d bins, %.2g wide in ln(1+degree)",
				owner, s.classes, [...]string{"sources", "targets"}[i], len(s.bins), s.width))
		}
	}
	return notices
}
