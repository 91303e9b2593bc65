package netfile

import "github.com/nullswarm/nullswarm/internal/netfile/text"

// xmlGraph is what the readers of GraphML and GEXF share.
type xmlGraph struct {
	roster
	graphs   int
	keys     map[string]attribute // the ids of node attributes
	defaults [attributes]string
	nested   text.Tally
}

func newXMLGraph(d *draft) xmlGraph {
	return xmlGraph{roster: roster{draft: d}, keys: map[string]attribute{}}
}

func (g *xmlGraph) startGraph(e element) error {
	if g.graphs++; g.graphs > 1 {
		return text.Errorf(e.line, "a second graph starts here: save each in a file of its own")
	}
	return nil
}

// readKey reads the declaration of a node attribute.
func (g *xmlGraph) readKey(x *xmlFile, id, title string) error {
	a, ok := findAttribute(title)
	if !ok {
		return nil
	}
	g.keys[id] = a
	return x.children(func(e element) (err error) {
		if e.is("default") && a >= bipartiteAttribute {
			g.defaults[a], err = x.text(nil)
		}
		return err
	})
}

func (g *xmlGraph) startNode(e element) (uint32, error) {
	v, err := g.declare(e.attr("id"), e.line)
	for a, value := range g.defaults {
		if value != "" {
			g.set(v, attribute(a), value)
		}
	}
	return v, err
}

func (g *xmlGraph) end(err error) error {
	if err != nil {
		return err
	}
	g.note(g.nested, "group", "Read the nodes within %s as part of one network, in which each group is a node too.")
	return g.close()
}

// direction reads an attribute that says whether edges are directed.
func direction(e element, name string, otherwise bool) (bool, error) {
	value := e.attr(name)
	if value == "" {
		return otherwise, nil
	}
	directed, known := parseDirection(value, true)
	if !known {
		return false, text.Errorf(e.line, "%s=%s does not say whether edges are directed: correct it", name, text.Quote(value))
	}
	return directed, nil
}
