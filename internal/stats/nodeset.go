package stats

// A nodeSet is a set of nodes that is emptied in constant time. It intersects lists
// several times faster than a merge, in which each step depends on the one before.
type nodeSet struct {
	stamps []uint32 // by node; equal to stamp if the node is in the set
	stamp  uint32
}

// reset replaces the contents of the set with nodes.
func (s *nodeSet) reset(nodes []uint32) {
	s.stamp++
	if s.stamp == 0 {
		clear(s.stamps)
		s.stamp = 1
	}
	s.add(nodes)
}

func (s *nodeSet) add(nodes []uint32) {
	stamps, stamp := s.stamps, s.stamp
	for _, v := range nodes {
		stamps[v] = stamp
	}
}

// count returns how many of nodes are in the set.
func (s *nodeSet) count(nodes []uint32) (n int) {
	stamps, stamp := s.stamps, s.stamp
	for _, v := range nodes {
		if stamps[v] == stamp {
			n++
		}
	}
	return n
}

// countCommon returns the number of nodes in both a and b. It resets the set to a.
func (s *nodeSet) countCommon(a, b []uint32) int {
	s.reset(a)
	return s.count(b)
}
