package netfile

import (
	"cmp"

	"github.com/nullswarm/nullswarm/internal/netfile/text"
)

type gexf struct {
	xmlGraph
	edgeType string // the default
}

func readGEXF(d *draft, r *text.Reader) error {
	g := &gexf{xmlGraph: newXMLGraph(d)}
	return g.end(readXML(r, "gexf", func(x *xmlFile, e element) error {
		if !e.is("graph") {
			return nil
		}
		if err := g.startGraph(e); err != nil {
			return err
		}
		directed, err := direction(e, "defaultedgetype", false)
		if err != nil {
			return err
		}
		if e.attr("mode") == "dynamic" {
			d.notef("The graph on line %d is dynamic; read the edges of all times as one network.", e.line)
		}
		g.edgeType, d.undirected = e.attr("defaultedgetype"), !directed
		return g.readContent(x)
	}))
}

// readContent reads the inside of a graph, or of its list of nodes or edges.
func (g *gexf) readContent(x *xmlFile) error {
	return x.children(func(e element) error {
		switch {
		case e.is("attributes") && e.attr("class") == "node":
			return x.children(func(e element) error { return g.readKey(x, e.attr("id"), e.attr("title")) })
		case e.is("nodes"), e.is("edges"):
			return g.readContent(x)
		case e.is("node"):
			return g.readNode(x, e)
		case e.is("edge"):
			return g.readEdge(e)
		}
		return nil
	})
}

func (g *gexf) readNode(x *xmlFile, e element) error {
	v, err := g.startNode(e)
	if err != nil {
		return err
	}
	g.set(v, labelAttribute, e.attr("label"))
	return x.children(func(e element) error {
		switch {
		case e.is("nodes"):
			g.nested.Add(e.line)
			return g.readContent(x)
		case e.is("edges"):
			return g.readContent(x)
		case e.is("attvalues"):
			return x.children(func(e element) error {
				if a, ok := g.keys[cmp.Or(e.attr("for"), e.attr("id"))]; ok && a >= bipartiteAttribute {
					g.set(v, a, e.attr("value"))
				}
				return nil
			})
		}
		return nil
	})
}

func (g *gexf) readEdge(e element) error {
	source, target := e.attr("source"), e.attr("target")
	if weight := e.attr("weight"); weight != "" {
		g.weighText(weight, e.line)
	}
	directed, err := direction(e, "type", !g.undirected)
	if err != nil {
		return err
	}
	if cmp.Or(e.attr("type"), g.edgeType) == "mutual" {
		if directed = true; source != target {
			if err := g.connect(target, source, true, e.line); err != nil {
				return err
			}
		}
	}
	return g.connect(source, target, directed, e.line)
}
