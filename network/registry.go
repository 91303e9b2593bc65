package network

import (
	"strconv"
	"strings"

	"github.com/nullswarm/nullswarm/internal/text"
)

// A nodeRegistry is used for the formats that declare nodes by id and describe them with
// attributes. In the builder, each node is named by its id until chooseNames replaces it.
type nodeRegistry struct {
	*builder
	declared []bool
	values   [numAttributes][]string // indexed by node; may be shorter than the list of nodes
}

// An attribute is a property of a node that affects its name or side.
type attribute int

const (
	nameAttribute attribute = iota
	labelAttribute
	bipartiteAttribute // NetworkX's 0 or 1
	typeAttribute      // igraph's false or true
	numAttributes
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

// nodeByID returns the node with the given id. The node may be declared later.
func (r *nodeRegistry) nodeByID(id string, line int) uint32 {
	v := r.internNode([]byte(id), 0, line)
	if int(v) == len(r.declared) {
		r.declared = append(r.declared, false)
	}
	return v
}

func (r *nodeRegistry) declare(id string, line int) (uint32, error) {
	if id == "" {
		return 0, text.Errorf(line, "a node has no id: give it one")
	}
	v := r.nodeByID(id, line)
	if r.declared[v] {
		return 0, text.Errorf(line, "the node id %s is declared twice: give each node its own",
			text.Quote(id))
	}
	r.declared[v] = true
	return v, nil
}

func (r *nodeRegistry) addLinkByID(source, target string, directed bool, line int) error {
	if source == "" || target == "" {
		return text.Errorf(line, "an edge lacks its source or its target: give both")
	}
	return r.addLink(r.nodeByID(source, line), r.nodeByID(target, line), directed, line)
}

func (r *nodeRegistry) setAttribute(v uint32, a attribute, value string) {
	for len(r.values[a]) <= int(v) {
		r.values[a] = append(r.values[a], "")
	}
	r.values[a][v] = text.TrimString(value)
}

func (r *nodeRegistry) attribute(v int, a attribute) string {
	if v < len(r.values[a]) {
		return r.values[a][v]
	}
	return ""
}

// resolveNodes checks that every node was declared, and gives the nodes their sides and names.
func (r *nodeRegistry) resolveNodes() error {
	for v, declared := range r.declared {
		if !declared {
			return text.Errorf(int(r.nodes[v].line), "an edge refers to the node %s, "+
				"which is not declared: declare it, or remove the edge",
				text.Quote(r.nodes[v].name))
		}
	}
	r.findSides()
	r.chooseNames()
	return nil
}

// findSides makes the network two-mode if an attribute divides the nodes into two sides.
func (r *nodeRegistry) findSides() {
	switch {
	case r.Undirected:
	case len(r.values[bipartiteAttribute]) > 0:
		if r.splitBy(bipartiteAttribute) {
			r.note(twoModeByAttribute.With("bipartite"))
		} else {
			r.note(bipartiteAttributeIgnored.With())
		}
	case r.arcs.len+r.edges.len > 0:
		if r.splitBy(typeAttribute) {
			r.note(twoModeByAttribute.With("type"))
		}
	}
	if !r.twoMode {
		for v := range r.nodes {
			r.nodes[v].side = 0
		}
	}
}

// splitBy sets the side of each node from the attribute a, tries to make the network two-mode,
// and reports whether it succeeded. If not, the caller must reset the sides.
func (r *nodeRegistry) splitBy(a attribute) bool {
	for v := range r.nodes {
		second, err := strconv.ParseBool(strings.TrimSuffix(r.attribute(v, a), ".0"))
		if err != nil {
			return false
		}
		r.nodes[v].side = 0
		if second {
			r.nodes[v].side = 1
		}
	}
	return r.makeTwoMode()
}

// makeTwoMode makes the network two-mode, and reports whether that was possible. Every link must
// join the two sides, and all arcs must leave the same side, which becomes side 0.
func (b *builder) makeTwoMode() bool {
	var leaving [2]int
	for _, list := range []*linkList{&b.arcs, &b.edges} {
		for k := range list.all() {
			side := b.nodes[k.source].side
			if side == b.nodes[k.target].side {
				return false
			}
			if list == &b.arcs {
				leaving[side]++
			}
		}
	}
	if leaving[1] > 0 {
		if leaving[0] > 0 {
			return false
		}
		for v := range b.nodes {
			b.nodes[v].side ^= 1
		}
	}
	for k := range b.edges.all() {
		if b.nodes[k.source].side == 1 {
			k.source, k.target = k.target, k.source
		}
		b.arcs.add(*k)
	}
	b.edges = linkList{}
	b.twoMode = true
	return true
}

// chooseNames replaces the ids by the name attributes, or else by the labels. It does not use an
// attribute that would give two nodes on one side the same name.
func (r *nodeRegistry) chooseNames() {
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
			names[i] = r.attribute(i, a)
			if names[i] == "" {
				names[i] = v.name
			}
			key := node{name: canonicalName(names[i]), side: v.side}
			if seen[key] {
				clashes.Add(int(v.line))
				if clashes.Count == 1 {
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
	r.noteTally(nodesNamedByID, clashes, "node", text.ExcerptOf(example))
}
