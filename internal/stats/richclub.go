package stats

import (
	"fmt"
	"slices"
)

var richClub = statistic{name: "rich_club", isOptional: true, columns: richClubs}

// richClubs returns columns for the density of arcs among the nodes of highest total
// degree. A club is named by its percentage of the nodes that have arcs, not by its
// lowest degree, so that every dataset has the same columns.
func richClubs(m *Calculator) (columns []column) {
	degree := func(u uint32) int { return m.catalogue.degree(m.input, u) }
	var ranked []uint32
	for u := range uint32(m.input.Nodes()) {
		if degree(u) > 0 {
			ranked = append(ranked, u)
		}
	}
	slices.SortFunc(ranked, func(u, v uint32) int { return degree(v) - degree(u) })
	for _, percent := range []int{1, 5, 10} {
		size := min(len(ranked), max(2, (len(ranked)*percent+99)/100))
		for size < len(ranked) && degree(ranked[size]) == degree(ranked[size-1]) {
			size++
		}
		club := ranked[:size]
		title := "rich club"
		if size >= 2 {
			minDegree := degree(club[size-1])
			title = fmt.Sprintf("rich club of the %d nodes of degree %d or more", size, minDegree)
		}
		columns = append(columns, column{
			Column: Column{
				Name:      fmt.Sprintf("rich_club_%d", percent),
				Title:     title,
				Undefined: "fewer than two nodes have arcs",
			},
			ratio: func(m *Calculator) float64 { return m.density(club) },
		})
	}
	return columns
}

// density returns the fraction of the ordered pairs of distinct nodes in club that are arcs.
func (m *Calculator) density(club []uint32) float64 {
	m.marked.reset(club)
	var arcs int64
	for _, u := range club {
		arcs += int64(m.marked.count(m.g.Out(u)))
		if m.catalogue.selfLoops && m.g.Has(u, u) {
			arcs--
		}
	}
	return quotient(arcs, 2*pairs(int64(len(club))))
}
