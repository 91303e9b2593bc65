package stats

// marks is a set of nodes that is emptied in constant time. It intersects lists
// several times faster than a merge, whose every step waits for the last.
type marks struct {
	stamps []uint32 // by node: stamp if it is in the set
	stamp  uint32
}

// set makes nodes the set.
func (m *marks) set(nodes []uint32) {
	if m.stamp++; m.stamp == 0 {
		clear(m.stamps)
		m.stamp = 1
	}
	m.add(nodes)
}

func (m *marks) add(nodes []uint32) {
	stamps, stamp := m.stamps, m.stamp
	for _, v := range nodes {
		stamps[v] = stamp
	}
}

// count returns how many of nodes are in the set.
func (m *marks) count(nodes []uint32) (n int) {
	stamps, stamp := m.stamps, m.stamp
	for _, v := range nodes {
		if stamps[v] == stamp {
			n++
		}
	}
	return n
}

// shared returns the number of nodes in both a and b. It replaces the set.
func (m *marks) shared(a, b []uint32) int {
	m.set(a)
	return m.count(b)
}
