package netfile

import (
	"strconv"
	"strings"

	"github.com/nullswarm/nullswarm/internal/netfile/text"
)

// A roster serves the formats that declare nodes by id and describe them with
// attributes. The draft knows the nodes by id until close.
type roster struct {
	*draft
	declared []bool
	values   [attributes][]string // by node; may stop short
}

// An attribute is something about a node that a roster uses.
type attribute int

const (
	nameAttribute attribute = iota
	labelAttribute
	bipartiteAttribute // NetworkX's 0 or 1
	typeAttribute      // igraph's false or true
	attributes
)

func findAttribute(title string) (attribute, bool) {
	switch strings.ToLower(title) {
	case "name":
		return nameAttribute, true
	case "label":
		return labelAttribute, true
	case "bipartite":
		return bipartiteAttribute, true
	case "type":
		return typeAttribute, true
	}
	return 0, false
}

// refer returns the node with an id, which may be declared later.
func (r *roster) refer(id string, line int) uint32 {
	v := r.node([]byte(id), 0, line)
	if int(v) == len(r.declared) {
		r.declared = append(r.declared, false)
	}
	return v
}

func (r *roster) declare(id string, line int) (uint32, error) {
	if id == "" {
		return 0, text.Errorf(line, "a node has no id: give it one")
	}
	v := r.refer(id, line)
	if r.declared[v] {
		return 0, text.Errorf(line, "the node id %s is declared twice: give each node its own", text.Quote(id))
	}
	r.declared[v] = true
	return v, nil
}

func (r *roster) connect(source, target string, directed bool, line int) error {
	if source == "" || target == "" {
		return text.Errorf(line, "an edge lacks its source or its target: give both")
	}
	return r.link(r.refer(source, line), r.refer(target, line), directed, line)
}

func (r *roster) set(v uint32, a attribute, value string) {
	for len(r.values[a]) <= int(v) {
		r.values[a] = append(r.values[a], "")
	}
	r.values[a][v] = text.TrimString(value)
}

func (r *roster) get(v int, a attribute) string {
	if v < len(r.values[a]) {
		return r.values[a][v]
	}
	return ""
}

// close checks the ids, and gives the nodes their sides and names.
func (r *roster) close() error {
	for v, declared := range r.declared {
		if !declared {
			return text.Errorf(int(r.nodes[v].line), "an edge refers to the node %s, which is not declared: declare it, or remove the edge", text.Quote(r.nodes[v].name))
		}
	}
	r.findSides()
	r.chooseNames()
	return nil
}

// findSides makes the network two-mode if an attribute divides it so.
func (r *roster) findSides() {
	switch {
	case r.Undirected:
	case len(r.values[bipartiteAttribute]) > 0:
		if r.takeSides(bipartiteAttribute) && r.orient() {
			r.notef("The attribute \"bipartite\" makes the network two-mode; --undirected reads it as one set of nodes.")
		} else {
			r.notef("Ignored the attribute \"bipartite\": it does not divide the nodes into sides 0 and 1 with every arc going from one to the other.")
		}
	case r.arcs.len+r.edges.len > 0 && r.takeSides(typeAttribute) && r.orient():
		r.notef("The attribute \"type\" makes the network two-mode; --undirected reads it as one set of nodes.")
	}
	if !r.twoMode {
		for v := range r.nodes {
			r.nodes[v].side = 0
		}
	}
}

func (r *roster) takeSides(a attribute) bool {
	for v := range r.nodes {
		second, err := strconv.ParseBool(strings.TrimSuffix(r.get(v, a), ".0"))
		if err != nil {
			return false
		}
		if r.nodes[v].side = 0; second {
			r.nodes[v].side = 1
		}
	}
	return true
}

// orient makes the draft two-mode if every link joins the sides and all arcs
// leave the same one, which becomes side 0.
func (d *draft) orient() bool {
	var leaving [2]int
	for _, list := range []*links{&d.arcs, &d.edges} {
		for k := range list.all() {
			side := d.nodes[k.source].side
			if side == d.nodes[k.target].side {
				return false
			}
			if list == &d.arcs {
				leaving[side]++
			}
		}
	}
	if leaving[1] > 0 {
		if leaving[0] > 0 {
			return false
		}
		for v := range d.nodes {
			d.nodes[v].side ^= 1
		}
	}
	for k := range d.edges.all() {
		if d.nodes[k.source].side == 1 {
			k.source, k.target = k.target, k.source
		}
		d.arcs.add(*k)
	}
	d.edges, d.twoMode = links{}, true
	return true
}

// chooseNames replaces the ids by the names, or else the labels, unless that
// would make two nodes one.
func (r *roster) chooseNames() {
	var clashes text.Tally
	var example string
	for _, a := range []attribute{nameAttribute, labelAttribute} {
		if len(r.values[a]) == 0 {
			continue
		}
		clashes = text.Tally{}
		seen := make(map[node]bool, len(r.nodes))
		names := make([]string, len(r.nodes))
		for i, v := range r.nodes {
			if names[i] = r.get(i, a); names[i] == "" {
				names[i] = v.name
			}
			key := node{name: canonical(names[i]), side: v.side}
			if seen[key] {
				if clashes.Add(int(v.line)); clashes.Count == 1 {
					example = key.name
				}
			}
			seen[key] = true
		}
		if clashes.Count == 0 {
			for i, name := range names {
				r.nodes[i].name = name
			}
			return
		}
	}
	r.note(clashes, "node", "Named the nodes by their ids, because another's label is repeated by %s, such as %s.", text.Quote(example))
}
