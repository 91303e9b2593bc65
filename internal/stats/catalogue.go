// Package stats measures graphs that share their degrees with an input graph.
//
// Its functions are pure, and their results are bit for bit the same on every machine.
// Ratios are formed from exact integer sums, so that equal sums give equal floats.
package stats

import (
	"fmt"
	"slices"
	"strings"
)

// A Kind says how a graph's arcs are read.
type Kind uint8

// The kinds of graph.
const (
	Directed   Kind = iota
	Undirected      // the graph holds both arcs of each edge
	Bipartite       // arcs lead from rows to columns
)

func (k Kind) String() string {
	switch k {
	case Directed:
		return "directed"
	case Undirected:
		return "undirected"
	case Bipartite:
		return "bipartite"
	}
	return fmt.Sprintf("kind %d", uint8(k))
}

// Options describe the ensemble that is measured.
type Options struct {
	Kind Kind
	// FreeLoops says that directed graphs may hold self-loops. Otherwise none may.
	FreeLoops bool
	// Side is 0 for each row and 1 for each column of a bipartite graph. Only nodes
	// without arcs need it. If it is nil, such nodes are neither rows nor columns.
	Side []uint8
}

// OptionsFor returns the options for a network. side is nil unless it is two-mode.
func OptionsFor(directed bool, side []uint8, freeLoops bool) Options {
	switch {
	case side != nil:
		return Options{Kind: Bipartite, Side: side}
	case !directed:
		return Options{Kind: Undirected}
	}
	return Options{Kind: Directed, FreeLoops: freeLoops}
}

// A statistic is what a user asks for by name. It gives one column or several.
type statistic struct {
	name       string
	group      string // a name that selects it together with related statistics
	isOptional bool   // it is not among the defaults
	columns    func(*Calculator) []column
}

// newStatistic returns a statistic that gives the single column c.
func newStatistic(c column) statistic {
	return statistic{name: c.Name, columns: func(*Calculator) []column { return []column{c} }}
}

func (s statistic) optional() statistic {
	s.isOptional = true
	return s
}

func (s statistic) inGroup(group string) statistic {
	s.group = group
	return s
}

// catalogue lists the statistics that fit the options, in canonical order.
func catalogue(o Options) ([]statistic, error) {
	if o.FreeLoops && o.Kind != Directed {
		return nil, fmt.Errorf("free self-loops need a directed graph, and this one is %v", o.Kind)
	}
	diagnostics := []statistic{newStatistic(mobility), newStatistic(hamming)}
	richClub := statistic{name: "rich_club", isOptional: true, columns: richClubs}
	switch o.Kind {
	case Directed:
		if o.FreeLoops {
			diagnostics = append(diagnostics, newStatistic(selfLoops))
		}
		return slices.Concat(diagnostics,
			[]statistic{
				newStatistic(reciprocity),
				newStatistic(transitivity),
				newStatistic(biFans),
			},
			triads(),
			assortativities(),
			[]statistic{
				newStatistic(squareMobility).optional(),
				newStatistic(triangleMobility).optional(),
				newStatistic(largestComponent).optional(),
				richClub,
				newStatistic(spectralRadius).optional(),
			}), nil
	case Undirected:
		return append(diagnostics,
			newStatistic(triangles),
			newStatistic(edgeTransitivity),
			newStatistic(fourCycles),
			newStatistic(edgeAssortativity),
			richClub,
			newStatistic(spectralRadius).optional(),
		), nil
	case Bipartite:
		return append(diagnostics,
			newStatistic(cScore),
			newStatistic(nodf),
			newStatistic(checkerboardPairs),
			newStatistic(edgeAssortativity),
		), nil
	}
	return nil, fmt.Errorf("there are no statistics for graphs of %v", o.Kind)
}

// Resolve turns a user's list into the names of statistics, in canonical order
// and without repeats. Besides names it understands groups, "default", "all"
// and "none". An empty list means the defaults, so a resolved list that is empty
// must not be resolved again. o.Side is ignored.
func Resolve(o Options, list []string) ([]string, error) {
	if len(list) == 0 {
		list = []string{"default"}
	}
	chosen, err := selectStatistics(o, list)
	if err != nil {
		return nil, err
	}
	names := make([]string, len(chosen))
	for i, s := range chosen {
		names[i] = s.name
	}
	return names, nil
}

// selectStatistics returns the statistics that the words in list name, in canonical order.
func selectStatistics(o Options, list []string) ([]statistic, error) {
	all, err := catalogue(o)
	if err != nil {
		return nil, err
	}
	for _, word := range list {
		word = strings.TrimSpace(word)
		if word == "none" && len(list) > 1 {
			return nil, fmt.Errorf("the statistics %q mix none with others: "+
				"give none alone, or leave it out", strings.Join(list, ","))
		}
		known := slices.ContainsFunc(all, func(s statistic) bool { return s.matches(word) })
		if word != "none" && !known {
			return nil, unknownStatisticError(word, o.Kind, all)
		}
	}
	unwanted := func(s statistic) bool { return !slices.ContainsFunc(list, s.matches) }
	return slices.DeleteFunc(all, unwanted), nil
}

// matches reports whether a word from the user's list selects s.
func (s statistic) matches(word string) bool {
	word = strings.TrimSpace(word)
	byKeyword := word == "all" || word == "default" && !s.isOptional
	byGroup := word != "" && word == s.group
	return byKeyword || byGroup || strings.EqualFold(word, s.name)
}

func unknownStatisticError(word string, kind Kind, all []statistic) error {
	var choices []string
	for _, s := range all {
		if s.group != "" && !slices.Contains(choices, s.group) {
			choices = append(choices, s.group)
		}
		choices = append(choices, s.name)
	}
	problem := fmt.Sprintf("no statistic %q for %v graphs", word, kind)
	if word == selfLoops.Name && kind == Directed {
		problem = fmt.Sprintf("the statistic %q needs free self-loops", word)
	}
	return fmt.Errorf("%s: choose from %s, or default, all or none",
		problem, strings.Join(choices, ", "))
}
