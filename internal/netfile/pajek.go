package netfile

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"github.com/nullswarm/nullswarm/internal/netfile/table"
	"github.com/nullswarm/nullswarm/internal/netfile/text"
)

// A pajek reads a .net file, or the one network of a .paj project.
type pajek struct {
	roster
	section     string // in lower case, without its star
	sizeLine    int
	size        int
	firstMode   int  // how many of the nodes are rows; 0 in a one-mode network
	listed      int  // how many of the nodes have a line under *Vertices
	hasLinks    bool // a section of links has begun
	entries     int  // read so far in a *Matrix section
	relations   text.Tally
	otherObject bool // within a partition, a vector or the like
}

func readPajek(d *draft, r *text.Reader) error {
	p := &pajek{roster: roster{draft: d}}
	err := eachLine(r, func(line []byte) error {
		switch {
		case line[0] == '%' || line[0] == '#':
			return nil
		case line[0] == '*':
			return p.startSection(line[1:], r.Line)
		case p.otherObject || p.sizeLine == 0:
			return nil
		case p.section == "vertices":
			return p.readVertex(line, r.Line)
		case p.section == "matrix":
			return p.readEntries(line, r.Line)
		}
		return p.readLinks(line, r.Line)
	})
	if err == nil {
		err = p.endSection(r.Line)
	}
	if err != nil {
		return err
	}
	if p.sizeLine == 0 {
		return text.Errorf(1, "there is no *Vertices line: add it, or choose another --format")
	}
	if !p.hasLinks && 0 < p.listed && p.listed < p.size {
		return text.Errorf(r.Line, "the file ends after %d of its %d vertices, and has no *Arcs "+
			"or *Edges: copy it again if it is cut short, or add that line", p.listed, p.size)
	}
	if !p.hasLinks {
		d.notef("The file has no *Arcs or *Edges line; check that it is complete.")
	}
	if err := d.addUnlisted(p.size, 0, p.sizeLine); err != nil {
		return err
	}
	if p.firstMode > 0 {
		p.divide()
	}
	if p.relations.Count > 1 {
		d.note(p.relations, "relation", "Merged %s into one network.")
	}
	p.chooseNames()
	return nil
}

func (p *pajek) divide() {
	for i, v := range p.nodes {
		number, _ := strconv.Atoi(v.name) // the nodes still have their numbers for names
		if number > p.firstMode {
			p.nodes[i].side = 1
		}
	}
	if p.orient() {
		return
	}
	p.notef("Line %d declares two modes, but not every arc goes from one to the other; read the nodes as one set.", p.sizeLine)
	for i := range p.nodes {
		p.nodes[i].side = 0
	}
}

func (p *pajek) startSection(line []byte, at int) (err error) {
	if err := p.endSection(at); err != nil {
		return err
	}
	word, rest := cutField(text.Trim(line))
	switch p.section = strings.ToLower(string(word)); p.section {
	case "network":
		p.otherObject = false
	case "partition", "vector", "permutation", "cluster", "hierarchy":
		p.otherObject = true
	case "vertices":
		if !p.otherObject {
			return p.readSize(rest, at)
		}
	case "arcs", "edges", "arcslist", "edgeslist", "matrix":
		if p.sizeLine == 0 {
			return text.Errorf(at, "*%s comes before *Vertices: declare the vertices first", word)
		}
		if bytes.HasPrefix(rest, []byte(":")) {
			p.relations.Add(at)
		}
		p.hasLinks = true
		p.otherObject, p.undirected = false, strings.HasPrefix(p.section, "edges")
	default:
		return text.Errorf(at, "the section %s is unknown: use *Vertices, *Arcs, *Edges, *Arcslist, *Edgeslist or *Matrix", text.Quote("*"+string(word)))
	}
	return nil
}

func (p *pajek) readSize(line []byte, at int) (err error) {
	if p.sizeLine != 0 {
		return text.Errorf(at, "a second network starts here: save each in a file of its own")
	}
	p.sizeLine = at
	size, rest := cutField(line)
	if p.size, err = parseSize(size, maxNodes, at); err != nil {
		return err
	}
	if first, _ := cutField(rest); len(first) > 0 && first[0] != '%' {
		p.firstMode, err = parseSize(first, p.size, at)
	}
	return err
}

// shape is that of a *Matrix section.
func (p *pajek) shape() (rows, columns int) {
	if p.firstMode > 0 {
		return p.firstMode, p.size - p.firstMode
	}
	return p.size, p.size
}

func (p *pajek) endSection(at int) error {
	if rows, columns := p.shape(); p.section == "matrix" && p.entries != rows*columns {
		return text.Errorf(at, "the matrix ends after %d entries, but needs %d × %d: complete it, or correct *Vertices", p.entries, rows, columns)
	}
	p.entries = 0
	return nil
}

func (p *pajek) vertex(field []byte, at int) (uint32, error) {
	i, err := parseIndex(field, p.size, at)
	if err != nil {
		return 0, err
	}
	return p.numbered(i, 0, at), nil
}

func (p *pajek) readVertex(line []byte, at int) error {
	number, rest := cutField(line)
	known := len(p.nodes)
	v, err := p.vertex(number, at)
	if err != nil {
		return err
	}
	if int(v) < known {
		return text.Errorf(at, "vertex %s is listed twice: remove one, or add the *Arcs or *Edges line above the links", number)
	}
	label, _ := cutField(rest)
	if quoted, ok := bytes.CutPrefix(rest, []byte(`"`)); ok {
		if label, _, ok = bytes.Cut(quoted, []byte(`"`)); !ok {
			return text.Errorf(at, "the label's quote is not closed: close it")
		}
	}
	p.listed++
	p.set(v, labelAttribute, unescape(string(label)))
	return nil
}

func (p *pajek) readLinks(line []byte, at int) error {
	if p.section == "network" {
		return nil
	}
	field, line := cutField(line)
	if bytes.HasSuffix(field, []byte(":")) { // the number of a relation
		field, line = cutField(line)
	}
	source, err := p.vertex(field, at)
	if err != nil {
		return err
	}
	list := strings.HasSuffix(p.section, "list")
	for first := true; first && !list || list && len(line) > 0; first = false {
		field, line = cutField(line)
		target, err := p.vertex(field, at)
		if err != nil {
			return err
		}
		if err := p.link(source, target, !p.undirected, at); err != nil {
			return err
		}
	}
	if field, _ = cutField(line); len(field) > 0 {
		if weight, ok := table.Number(string(field)); ok {
			p.weigh(weight, at)
		}
	}
	return nil
}

func (p *pajek) readEntries(line []byte, at int) error {
	rows, columns := p.shape()
	for ; len(line) > 0; p.entries++ {
		var field []byte
		field, line = cutField(line)
		weight, ok := table.Number(string(field))
		if !ok || p.entries >= rows*columns {
			return text.Errorf(at, "%s does not belong in a %d × %d matrix of numbers: correct it, or *Vertices", text.Quote(field), rows, columns)
		}
		if weight == 0 {
			continue
		}
		p.weigh(weight, at)
		if err := p.link(p.numbered(1+p.entries/columns, 0, at), p.numbered(1+p.firstMode+p.entries%columns, 0, at), true, at); err != nil {
			return err
		}
	}
	return nil
}

// writePajek numbers the rows of a two-mode network first, as the format demands.
func writePajek(w output, n *Network) error {
	order, columns, number := n.axes()
	fmt.Fprintf(w, "*Vertices %d", len(n.Names))
	if n.Side != nil {
		fmt.Fprintf(w, " %d", len(order))
		for _, v := range columns {
			number[v] += len(order)
		}
		order = append(order, columns...)
	}
	for i, u := range order {
		fmt.Fprintf(w, "\n%d \"%s\"", i+1, escape(n.Names[u], func(r rune) bool { return r < ' ' || r == '"' || r == '\\' }))
	}
	if n.Directed {
		w.put("\n*Arcs\n")
	} else {
		w.put("\n*Edges\n")
	}
	for u, targets := range n.rows() {
		for _, v := range targets {
			w.pair("", number[u]+1, " ", number[v]+1, "\n")
		}
	}
	return nil
}
