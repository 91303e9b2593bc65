package stats

import "github.com/nullswarm/nullswarm/chain"

var hamming = column{
	Column: Column{Name: "hamming", Title: "Hamming distance from the input", Undefined: "there are no arcs", Diagnostic: true},
	ratio: func(m *Meter) float64 {
		missing := m.input.Arcs()
		for _, u := range m.nodeRoles().sources {
			missing -= m.marks.shared(m.input.Out(u), m.g.Out(u))
		}
		return quotient(int64(missing), int64(m.input.Arcs()))
	},
}

// Missing returns the number of arcs of a that b lacks. The graphs must have
// the same nodes.
func Missing(a, b *chain.Graph) int {
	m := marks{stamps: make([]uint32, a.Nodes())}
	missing := a.Arcs()
	for u := range uint32(a.Nodes()) {
		missing -= m.shared(a.Out(u), b.Out(u))
	}
	return missing
}
