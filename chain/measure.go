package chain

import (
	"errors"
	"fmt"
	"math"
)

// A Measure gives each graph the weight exp(−H). A chain needs only the change in H.
type Measure interface {
	// Change returns H after the move minus H before it. g is the graph before the move.
	// The result must depend only on g and the move, and +Inf forbids the move. Change
	// must not retain its arguments.
	Change(g View, m *Move) float64
}

// A View answers questions about a chain's current graph.
type View interface {
	Has(source, target uint32) bool
}

// A Move replaces some arcs by as many others. In an undirected graph it lists
// each edge once, in either direction.
type Move struct {
	Removed, Added []Arc
}

// A Table is the Measure that weighs a graph by the product of its arcs' odds.
// The odds of u→v are Odds[SourceClass[u]*Columns+TargetClass[v]].
//
// Chains read a Table directly, without logarithms, which is faster than any
// other Measure and gives the same bits on every processor. For an undirected
// graph the odds of u→v and v→u must be equal, and an edge counts once.
type Table struct {
	SourceClass, TargetClass []uint32 // one of each per node
	Columns                  int
	Odds                     []float32 // positive and finite
}

var _ Measure = (*Table)(nil)

// Change implements Measure.
func (t *Table) Change(_ View, m *Move) float64 {
	change := 0.0
	for i := range m.Removed {
		change += math.Log(t.odds(m.Removed[i]) / t.odds(m.Added[i]))
	}
	return change
}

// forNodes returns the table of a graph whose node k is nodes[k].
func (t *Table) forNodes(nodes []uint32) *Table {
	own := &Table{Columns: t.Columns, Odds: t.Odds}
	for _, u := range nodes {
		own.SourceClass = append(own.SourceClass, t.SourceClass[u])
		own.TargetClass = append(own.TargetClass, t.TargetClass[u])
	}
	return own
}

// index returns the position in t.Odds of a's odds.
func (t *Table) index(a Arc) int {
	return int(t.SourceClass[a.Source])*t.Columns + int(t.TargetClass[a.Target])
}

func (t *Table) odds(a Arc) float64 { return float64(t.Odds[t.index(a)]) }

func (t *Table) check(nodes int) error {
	if len(t.SourceClass) != nodes || len(t.TargetClass) != nodes {
		return fmt.Errorf("chain: the table has classes for %d sources and %d targets, "+
			"the graph has %d nodes",
			len(t.SourceClass), len(t.TargetClass), nodes)
	}
	if t.Columns < 1 || len(t.Odds)%t.Columns != 0 || len(t.Odds) > MaxSize {
		return errors.New("chain: the table's odds must fill whole rows of Columns entries")
	}
	for u := range nodes {
		if int(t.SourceClass[u]) >= len(t.Odds)/t.Columns || int(t.TargetClass[u]) >= t.Columns {
			return fmt.Errorf("chain: the classes of node %d lie outside the table", u)
		}
	}
	for _, odds := range t.Odds {
		if !(odds > 0 && odds <= math.MaxFloat32) {
			return fmt.Errorf("chain: the table holds odds of %v: all must be positive and finite",
				odds)
		}
	}
	return nil
}
