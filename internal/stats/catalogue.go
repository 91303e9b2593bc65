// Package stats measures graphs that share their degrees with an input graph.
//
// It is pure, and its results are the same bits on every machine. Ratios are
// formed from exact integer sums, so that equal sums give equal floats.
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
	// Side is 0 for each row and 1 for each column of a bipartite graph. It
	// places the empty ones; if it is nil, nodes without arcs are neither.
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
	name      string
	group     string // another name, for it together with its siblings
	onRequest bool
	columns   func(*Meter) []column
}

func single(c column) statistic {
	return statistic{name: c.Name, columns: func(*Meter) []column { return []column{c} }}
}

func (s statistic) requested() statistic {
	s.onRequest = true
	return s
}

func (s statistic) in(group string) statistic {
	s.group = group
	return s
}

// catalogue lists the statistics that fit the options, in canonical order.
func catalogue(o Options) ([]statistic, error) {
	if o.FreeLoops && o.Kind != Directed {
		return nil, fmt.Errorf("free self-loops need a directed graph, and this one is %v", o.Kind)
	}
	diagnostics := []statistic{single(mobility), single(hamming)}
	richClub := statistic{name: "rich_club", onRequest: true, columns: richClubs}
	switch o.Kind {
	case Directed:
		if o.FreeLoops {
			diagnostics = append(diagnostics, single(selfLoops))
		}
		return slices.Concat(diagnostics,
			[]statistic{single(reciprocity), single(transitivity), single(biFans)},
			triads(), assortativities(),
			[]statistic{
				single(squareMobility).requested(), single(triangleMobility).requested(),
				single(largestComponent).requested(), richClub, single(spectralRadius).requested(),
			}), nil
	case Undirected:
		return append(diagnostics, single(triangles), single(edgeTransitivity), single(fourCycles),
			single(edgeAssortativity), richClub, single(spectralRadius).requested()), nil
	case Bipartite:
		return append(diagnostics, single(cScore), single(nodf), single(checkerboardPairs), single(edgeAssortativity)), nil
	}
	return nil, fmt.Errorf("there are no statistics for graphs of %v", o.Kind)
}

// Resolve turns a user's list into the names of statistics, in canonical order
// and without repeats. Besides names it understands groups, "default", "all"
// and "none". An empty list means the defaults, so a resolved list that is empty
// must not be resolved again. o.Side plays no part.
func Resolve(o Options, list []string) ([]string, error) {
	if len(list) == 0 {
		list = []string{"default"}
	}
	chosen, err := choose(o, list)
	if err != nil {
		return nil, err
	}
	names := make([]string, len(chosen))
	for i, s := range chosen {
		names[i] = s.name
	}
	return names, nil
}

func choose(o Options, list []string) ([]statistic, error) {
	all, err := catalogue(o)
	if err != nil {
		return nil, err
	}
	for _, word := range list {
		word = strings.TrimSpace(word)
		if word == "none" && len(list) > 1 {
			return nil, fmt.Errorf("the statistics %q mix none with others: give none alone, or leave it out", strings.Join(list, ","))
		}
		if word != "none" && !slices.ContainsFunc(all, func(s statistic) bool { return s.answersTo(word) }) {
			return nil, unknown(word, o.Kind, all)
		}
	}
	return slices.DeleteFunc(all, func(s statistic) bool { return !slices.ContainsFunc(list, s.answersTo) }), nil
}

func (s statistic) answersTo(word string) bool {
	word = strings.TrimSpace(word)
	return word == "all" || word == "default" && !s.onRequest ||
		strings.EqualFold(word, s.name) || word != "" && word == s.group
}

func unknown(word string, kind Kind, all []statistic) error {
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
	return fmt.Errorf("%s: choose from %s, or default, all or none", problem, strings.Join(choices, ", "))
}
