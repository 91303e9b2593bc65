package terminal

import (
	"fmt"

	"github.com/dustin/go-humanize"

	"github.com/nullswarm/nullswarm/internal/results"
)

const maxInputLines = 24

// Inputs prints notices about the datasets that were read and any changes made to them.
func (t *Terminal) Inputs(m *results.Manifest) {
	var lines []string
	for _, reason := range m.Skipped {
		t.Notice("Skipped " + reason)
	}
	for _, d := range m.Datasets {
		if len(m.Datasets) <= 4 {
			unit := map[bool]string{true: "arcs", false: "undirected edges"}[d.Directed]
			nodes, edges := humanize.Comma(d.Nodes), humanize.Comma(d.Edges)
			lines = append(lines, fmt.Sprintf("%s: %s nodes, %s %s.", d.Name, nodes, edges, unit))
		}
		for _, n := range d.Notices {
			lines = append(lines, d.Name+": "+n.String())
		}
	}
	if len(m.Datasets) > 4 {
		t.Notice(fmt.Sprintf("%d datasets, %d jobs.", len(m.Datasets), len(m.Jobs)))
	}
	for _, line := range lines[:min(len(lines), maxInputLines)] {
		t.Notice(line)
	}
	if len(lines) > maxInputLines {
		more := len(lines) - maxInputLines
		t.Notice(fmt.Sprintf("%d more notices are in run.json and in the report.", more))
	}
}
