package netfile

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/nullswarm/nullswarm/internal/netfile/text"
)

// A gml reads nested lists of keys and values.
type gml struct {
	scanner
	roster
	graphs   int
	directed bool
}

// A gmlPair is a key with its value, or with the start of a list.
type gmlPair struct {
	key, value string
	list       bool
	line       int
}

func readGML(d *draft, r *text.Reader) error {
	g := &gml{scanner: newScanner(r), roster: roster{draft: d}}
	g.list(0, func(p gmlPair) bool {
		if !p.list || p.key != "graph" {
			return false
		}
		if g.graphs++; g.graphs > 1 {
			g.fail(p.line, "a second graph starts here: save each in a file of its own")
		}
		g.list(1, g.graphPair)
		return true
	})
	switch {
	case g.err != nil:
		return g.err
	case g.graphs == 0:
		return errors.New(`there is no "graph [": check the file, or choose another --format`)
	}
	// The key "directed" may follow the edges, which were all kept as arcs.
	if d.undirected = !g.directed; d.undirected {
		d.arcs, d.edges = d.edges, d.arcs
	}
	return g.close()
}

// list visits the pairs up to the end of a list. Given the start of another,
// visit either reads it and returns true, or has it skipped.
func (g *gml) list(depth int, visit func(gmlPair) bool) {
	if depth > maxNesting {
		g.fail(g.line, "lists are nested more than %d deep: check the brackets", maxNesting)
	}
	for start := g.line; ; {
		g.skipSpace()
		switch {
		case g.c == 0 && depth > 0:
			g.fail(start, "the list that opens here is not closed: add its ], or copy the file again if it is cut short")
			return
		case g.c == 0:
			return
		case g.c == ']' && depth > 0:
			g.advance()
			return
		}
		p := gmlPair{line: g.line}
		if p.key = strings.ToLower(g.word()); p.key == "" || p.key[0] < '_' {
			g.fail(p.line, "a key is missing here: check the brackets and quotes, or choose another --format")
		}
		switch g.skipSpace(); g.c {
		case '[':
			p.list = true
			g.advance()
		case '"':
			p.value = g.quoted()
		default:
			if p.value = g.word(); p.value == "" {
				g.fail(p.line, "the key %s has no value: give it one", text.Quote(p.key))
			}
		}
		if !visit(p) && p.list {
			g.list(depth+1, func(gmlPair) bool { return false })
		}
	}
}

func (g *gml) skipSpace() {
	for g.c != 0 {
		switch {
		case g.c == '#' || g.c == '`':
			g.skipLine()
		case g.c <= ' ':
			g.advance()
		default:
			return
		}
	}
}

func (g *gml) word() string {
	for g.token = g.token[:0]; g.c > ' ' && g.c != '[' && g.c != ']' && g.c != '"'; {
		g.keep()
	}
	return string(g.token)
}

func (g *gml) quoted() string {
	start := g.line
	g.token = g.token[:0]
	for g.advance(); g.c != '"' && g.c != 0; {
		g.keep()
	}
	if g.c == 0 {
		g.fail(start, "the quote that opens here is not closed: close it")
	}
	g.advance()
	return unescape(string(g.token))
}

func (g *gml) graphPair(p gmlPair) bool {
	switch {
	case p.key == "directed":
		var known bool
		if g.directed, known = parseDirection(p.value, true); !known {
			g.fail(p.line, "directed is %s: write 0 or 1", text.Quote(p.value))
		}
	case p.list && p.key == "node":
		g.readNode(p.line)
		return true
	case p.list && p.key == "edge":
		g.readEdge(p.line)
		return true
	}
	return false
}

func (g *gml) readNode(line int) {
	var id string
	var values [attributes]string
	g.list(2, func(p gmlPair) bool {
		if a, ok := findAttribute(p.key); ok {
			values[a] = p.value
		} else if p.key == "id" {
			g.setOnce(&id, p)
		}
		return false
	})
	v, err := g.declare(id, line)
	g.check(err)
	for a, value := range values {
		if value != "" {
			g.set(v, attribute(a), value)
		}
	}
}

func (g *gml) readEdge(line int) {
	var source, target string
	g.list(2, func(p gmlPair) bool {
		switch p.key {
		case "source":
			g.setOnce(&source, p)
		case "target":
			g.setOnce(&target, p)
		case "weight", "value":
			g.weighText(p.value, line)
		}
		return false
	})
	g.check(g.connect(source, target, true, line))
}

func (g *gml) setOnce(id *string, p gmlPair) {
	if *id != "" {
		g.fail(p.line, "%s is given twice: check the brackets", p.key)
	}
	*id = p.value
}

// writeGML writes ASCII, as the format demands and NetworkX insists.
func writeGML(w output, n *Network) error {
	directed := 0
	if n.Directed {
		directed = 1
	}
	fmt.Fprintf(w, "graph [\n  directed %d\n", directed)
	for u, name := range n.Names {
		label := escape(name, func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '&' })
		side := ""
		if n.Side != nil {
			side = " bipartite " + strconv.Itoa(int(n.Side[u]))
		}
		fmt.Fprintf(w, "  node [ id %d label \"%s\"%s ]\n", u, strings.ReplaceAll(label, "&#34;", "&quot;"), side)
	}
	for u, targets := range n.rows() {
		for _, v := range targets {
			w.pair("  edge [ source ", int(u), " target ", int(v), " ]\n")
		}
	}
	w.put("]\n")
	return nil
}
