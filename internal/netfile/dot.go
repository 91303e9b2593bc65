package netfile

import (
	"slices"
	"strings"

	"github.com/nullswarm/nullswarm/internal/netfile/text"
)

// Arcs between subgraphs multiply: a file may give freeArcs, and arcsPerToken more for each token.
const (
	freeArcs     = 1_000_000
	arcsPerToken = 100
)

// A dot reads Graphviz's language by recursive descent. Unlike a parser that
// builds a tree, it streams and knows the line of each arc.
type dot struct {
	scanner
	roster
	now       dotToken
	tokens    int
	mentioned []uint32 // the nodes of the subgraphs and the statement being read
	drawn     text.Tally
}

type dotToken struct {
	kind byte // 'w' for a bare word, 's' for a string, '>' or '-' for an edge operator, 0 at the end, or else the character
	text string
	line int
}

func (t dotToken) isID() bool { return t.kind == 'w' || t.kind == 's' }

func (t dotToken) is(keyword string) bool {
	return t.kind == 'w' && strings.EqualFold(t.text, keyword)
}

func readDOT(d *draft, r *text.Reader) error {
	p := &dot{scanner: newScanner(r), roster: roster{draft: d}}
	if p.next(); p.now.is("strict") {
		p.next()
	}
	if d.undirected = p.now.is("graph"); !d.undirected && !p.now.is("digraph") {
		p.unexpected("graph or digraph")
	}
	if p.next(); p.now.isID() {
		p.next()
	}
	p.block(0)
	if p.now.kind != 0 {
		p.fail(p.now.line, "text follows the end of the graph: check the braces, and save each graph in a file of its own")
	}
	if p.err != nil {
		return p.err
	}
	d.note(p.drawn, "dir attribute", "Ignored %s: arcs point the way their operator does.")
	// A DOT id is a name already, so only a full set of labels replaces it.
	for a, values := range p.values {
		if len(values) < len(d.nodes) || slices.Contains(values, "") {
			p.values[a] = nil
		}
	}
	p.findSides()
	p.chooseNames()
	return nil
}

func (p *dot) unexpected(wanted string) {
	found := "the end of the file"
	if p.now.kind != 0 {
		found = text.Quote(p.now.text)
	}
	p.fail(p.now.line, "found %s where DOT needs %s: correct it, and put names with spaces or punctuation in double quotes", found, wanted)
	p.now.kind = 0
}

func (p *dot) accept(kind byte) bool {
	if p.now.kind != kind {
		return false
	}
	p.next()
	return true
}

func (p *dot) expect(kind byte) {
	if !p.accept(kind) {
		p.unexpected(string(kind))
	}
}

func (p *dot) id() string {
	if !p.now.isID() {
		p.unexpected("a name")
	}
	id := []byte(p.now.text)
	for p.next(); p.accept('+'); p.expect('s') {
		id = append(id, p.now.text...)
	}
	return string(id)
}

func (p *dot) block(depth int) {
	if depth > maxNesting {
		p.fail(p.now.line, "subgraphs are nested more than %d deep: check the braces", maxNesting)
		p.now.kind = 0
	}
	for p.expect('{'); p.now.kind != '}' && p.now.kind != 0; {
		if !p.accept(';') {
			p.statement(depth)
		}
		if depth == 0 {
			p.mentioned = p.mentioned[:0]
		}
	}
	p.expect('}')
}

func (p *dot) statement(depth int) {
	if p.now.is("graph") || p.now.is("node") || p.now.is("edge") {
		if p.next(); p.now.kind != '[' {
			p.unexpected("[")
		}
		p.attributeLists(nil)
		return
	}
	isNode := p.now.isID() && !p.now.is("subgraph")
	sources := p.operand(depth)
	for p.now.kind == '>' || p.now.kind == '-' {
		operator := p.now
		if (operator.kind == '-') != p.undirected {
			p.fail(operator.line, "%s does not suit this kind of graph: use -> in a digraph and -- in a graph", operator.text)
		}
		p.next()
		targets := p.operand(depth)
		if p.arcs.len+p.edges.len+len(sources)*len(targets) > freeArcs+arcsPerToken*p.tokens {
			p.fail(operator.line, "joining these subgraphs gives too many arcs: list the arcs one by one")
			return
		}
		for _, u := range sources {
			for _, v := range targets {
				p.check(p.link(u, v, !p.undirected, operator.line))
			}
		}
		sources, isNode = targets, false
	}
	if !isNode {
		sources = nil
	}
	p.attributeLists(sources)
}

// operand reads a subgraph or a list of nodes, and returns its nodes. A graph's
// own "name = value" has none.
func (p *dot) operand(depth int) []uint32 {
	start := len(p.mentioned)
	if p.now.is("subgraph") || p.now.kind == '{' {
		if p.accept('w') && p.now.isID() {
			p.next()
		}
		p.block(depth + 1)
		return slices.Compact(slices.Sorted(slices.Values(p.mentioned[start:])))
	}
	for more := true; more; more = p.accept(',') {
		line := p.now.line
		name := p.id()
		if p.accept('=') {
			p.id()
			break
		}
		for p.accept(':') { // a port
			p.id()
		}
		p.mentioned = append(p.mentioned, p.refer(name, line))
	}
	return p.mentioned[start:]
}

// attributeLists reads the attributes of some nodes, or of something else.
func (p *dot) attributeLists(nodes []uint32) {
	for p.accept('[') {
		for p.now.kind != ']' && p.now.kind != 0 {
			line := p.now.line
			key, value := p.id(), ""
			if p.accept('=') {
				value = p.id()
			}
			switch a, ok := findAttribute(key); {
			case ok && len(nodes) == 1:
				p.set(nodes[0], a, value)
			case key == "weight" && nodes == nil:
				p.weighText(value, line)
			case key == "dir" && value != "forward" && !p.undirected, key == "dir" && value != "none" && p.undirected:
				p.drawn.Add(line)
			}
			if !p.accept(',') {
				p.accept(';')
			}
		}
		p.expect(']')
	}
}

func (p *dot) next() {
	p.skipSpace()
	p.tokens++
	p.token, p.now = p.token[:0], dotToken{kind: p.c, line: p.line}
	switch c := p.c; {
	case c == 0:
	case c == '"':
		p.quoted()
	case c == '<':
		p.markup()
	case c == '-' && (p.peek() == '>' || p.peek() == '-'):
		p.keep()
		p.now.kind = p.c
		p.keep()
	case isDOTLetter(c) || c == '-':
		p.now.kind = 'w'
		for p.keep(); isDOTLetter(p.c); {
			p.keep()
		}
		// Graphviz would read "a-1" as two nodes.
		if p.c == '-' && p.peek() != '>' && p.peek() != '-' {
			p.fail(p.line, "the name that starts %s has a hyphen: put it in double quotes", text.Quote(p.token))
		}
	case c == '>':
		p.now.kind = '?'
		p.keep()
	default:
		p.keep()
	}
	p.now.text = string(p.token)
}

func isDOTLetter(c byte) bool {
	return c >= 0x80 || c == '_' || c == '.' || '0' <= c && c <= '9' || 'a' <= c|0x20 && c|0x20 <= 'z'
}

func (p *dot) skipSpace() {
	for p.c != 0 {
		switch {
		case p.c <= ' ':
			p.advance()
		case p.c == '#' || p.c == '`' || p.c == '/' && p.peek() == '/':
			p.skipLine()
		case p.c == '/' && p.peek() == '*':
			p.advance()
			for p.advance(); p.c != 0 && (p.c != '*' || p.peek() != '/'); {
				p.advance()
			}
			p.advance()
			p.advance()
		default:
			return
		}
	}
}

func (p *dot) quoted() {
	p.now.kind = 's'
	for p.advance(); p.c != '"' && p.c != 0; {
		if p.c == '\\' {
			switch p.peek() {
			case '\n':
				p.advance()
				p.advance()
				continue
			case '"':
				p.advance()
			case '\\':
				p.keep()
			}
		}
		p.keep()
	}
	p.closeString()
}

// markup reads an HTML-like string, whose angle brackets nest.
func (p *dot) markup() {
	p.now.kind = 's'
	p.advance()
	for depth := 0; p.c != 0 && (p.c != '>' || depth > 0); p.keep() {
		switch p.c {
		case '<':
			depth++
		case '>':
			depth--
		}
	}
	p.closeString()
}

func (p *dot) closeString() {
	if p.c == 0 {
		p.fail(p.now.line, "the string that opens here is not closed: close it")
	}
	p.advance()
}
