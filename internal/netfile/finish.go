package netfile

import (
	"errors"
	"slices"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/netfile/text"
)

// finish applies the options that concern every format, and uses the draft up.
func (d *draft) finish(format string) (*Reading, error) {
	if len(d.nodes) == 0 {
		return nil, errors.New("the file holds no nodes or arcs: check that it is the right file and was saved in full")
	}
	if d.Bipartite && !d.twoMode {
		return nil, errors.New("--bipartite does not apply: the file declares one set of nodes; drop the flag, or give an edge list or a matrix")
	}
	d.names, d.ids = [2]*interner{}, [2][]uint32{}
	r := &Reading{Format: format}
	symmetric := d.settleDirection()
	r.Directed = !symmetric || d.Directed
	rank, err := d.sortNames(&r.Network)
	if err != nil {
		return nil, err
	}
	for k := range d.arcs.all() {
		k.source, k.target = rank[k.source], rank[k.target]
		if symmetric && k.source > k.target || !symmetric && d.Reverse {
			k.source, k.target = k.target, k.source
		}
	}
	arcs := d.distinct(r, symmetric)
	if symmetric {
		arcs = slices.Grow(arcs, len(arcs))
		for _, a := range arcs {
			arcs = append(arcs, chain.Arc{Source: a.Target, Target: a.Source})
		}
	}
	if r.Graph, err = chain.NewGraph(len(r.Names), arcs); err != nil {
		return nil, err
	}
	noun := "arc"
	if symmetric {
		noun = "edge"
	}
	d.note(d.weights, noun, "Ignored the weight or sign of %s.")
	d.note(d.zeros, noun, "Kept %s of weight 0; if 0 means no arc, remove them from the file.")
	if !symmetric && !d.twoMode && r.Graph.Arcs() > 0 && r.Graph.Symmetric() {
		d.notef("All %d arcs come in mutual pairs; if the network is undirected, pass --undirected.", r.Graph.Arcs())
	}
	d.noteLookalikes(&r.Network)
	r.Notices = d.notices
	return r, nil
}

// settleDirection moves every link into d.arcs, and reports whether each stands
// for an undirected edge.
func (d *draft) settleDirection() (symmetric bool) {
	switch {
	case d.twoMode:
		if d.Undirected {
			d.notef("A two-mode network has no direction to drop, so --undirected changes nothing.")
		}
		return false
	case d.arcs.len == 0 && (d.edges.len > 0 || d.undirected):
		d.arcs, d.edges = d.edges, links{}
		if d.Directed {
			d.notef("The file is undirected; each edge was read as two arcs, as --directed asks.")
		}
		return true
	}
	var mixed text.Tally
	for k := range d.edges.all() {
		if d.arcs.add(*k); !d.Undirected && k.source != k.target {
			d.arcs.add(link{k.target, k.source, k.line})
			mixed.Add(int(k.line))
		}
	}
	d.edges = links{}
	d.note(mixed, "undirected edge", "The file mixes arcs with %s, each of which was read as two arcs.")
	return d.Undirected
}

// distinct empties d.arcs and returns them without repeats or self-loops, which
// it records in r. It takes linear time.
func (d *draft) distinct(r *Reading, symmetric bool) []chain.Arc {
	// Sort by source, stably. For now an arc's place gives its source, and its
	// Source field holds its line.
	next := make([]uint32, len(r.Names)+1)
	for k := range d.arcs.all() {
		next[k.source+1]++
	}
	for u := range r.Names {
		next[u+1] += next[u]
	}
	arcs := make([]chain.Arc, d.arcs.len)
	for k := range d.arcs.all() {
		arcs[next[k.source]] = chain.Arc{Source: k.line, Target: k.target}
		next[k.source]++
	}
	d.arcs = links{}

	var repeats, loops text.Tally
	seenFrom := make([]uint32, len(r.Names)) // the last source, plus one, of an arc to each node
	kept, start := arcs[:0], uint32(0)
	for u := range uint32(len(r.Names)) {
		for _, a := range arcs[start:next[u]] {
			switch line := int(a.Source); {
			case seenFrom[a.Target] == u+1:
				repeats.Add(line)
			case a.Target == u:
				loops.Add(line)
				r.Loops = append(r.Loops, u)
			default:
				kept = append(kept, chain.Arc{Source: u, Target: a.Target})
			}
			seenFrom[a.Target] = u + 1
		}
		start = next[u]
	}
	r.Duplicates = repeats.Count
	if symmetric {
		d.note(repeats, "repeated edge", "Dropped %s: an edge counts once, whichever way round it is given.")
	} else {
		d.note(repeats, "repeated arc", "Dropped %s: an arc counts once.")
	}
	d.note(loops, "self-loop", "Found %s.")
	return kept
}
