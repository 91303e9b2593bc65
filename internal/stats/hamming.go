package stats

// hamming is the fraction of the input's arcs that the graph lacks.
var hamming = column{
	Column: Column{
		Name:       "hamming",
		Title:      "Hamming distance from the input",
		Undefined:  "there are no arcs",
		Diagnostic: true,
	},
	ratio: func(m *Calculator) float64 {
		missing := m.input.Arcs()
		for _, u := range m.nodeRoles().sources {
			missing -= m.marked.countCommon(m.input.Out(u), m.g.Out(u))
		}
		return quotient(int64(missing), int64(m.input.Arcs()))
	},
}
