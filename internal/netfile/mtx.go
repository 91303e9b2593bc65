package netfile

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/nullswarm/nullswarm/internal/netfile/table"
	"github.com/nullswarm/nullswarm/internal/netfile/text"
)

var (
	mtxBanner = regexp.MustCompile(`(?i)^%+\s*MatrixMarket\s+matrix\s+(coordinate|array)\s+(\w+)\s+(general|symmetric|skew-symmetric|hermitian)$`)
	// mtxName matches the comments in which writeMTX keeps the names.
	mtxName = regexp.MustCompile(`^% (node|row|column) (\d{1,9}) (".*")$`)
)

// An mtx reads a Matrix Market file: a banner, comments, the size, the entries.
type mtx struct {
	*draft
	layout, symmetry       string
	labels                 map[node]string // by number and side
	sizeLine               int
	rows, columns, entries int
	seen                   int
	valued                 int // how many of the entries seen have a value
	row, column            int // of an array's next entry
	zeros                  text.Tally
}

func readMTX(d *draft, r *text.Reader) error {
	m := &mtx{draft: d, labels: map[node]string{}}
	d.twoMode = d.Bipartite
	err := eachLine(r, func(line []byte) error {
		switch {
		case m.layout == "":
			return m.readBanner(line, r.Line)
		case line[0] == '%':
			m.readName(line)
			return nil
		case m.sizeLine == 0:
			return m.readSize(line, r.Line)
		}
		return m.readEntry(line, r.Line)
	})
	switch {
	case err != nil:
		return err
	case m.sizeLine == 0:
		return errors.New("the file ends before the size of the matrix: copy or save it again")
	case m.seen != m.entries:
		return text.Errorf(m.sizeLine, "the file declares %d entries but has %d: copy it again if it is cut short, or correct the count", m.entries, m.seen)
	}
	if err := d.addUnlisted(m.rows, 0, m.sizeLine); err != nil {
		return err
	}
	if d.twoMode {
		if err := d.addUnlisted(m.columns, 1, m.sizeLine); err != nil {
			return err
		}
	}
	d.note(m.zeros, "stored zero", "Read %s as no arc.")
	m.applyNames()
	return nil
}

func (m *mtx) readBanner(line []byte, at int) error {
	words := mtxBanner.FindSubmatch(line)
	if words == nil {
		return text.Errorf(at, `this is not a banner such as "%%%%MatrixMarket matrix coordinate pattern general": correct it, or choose another --format`)
	}
	m.layout, m.symmetry = strings.ToLower(string(words[1])), strings.ToLower(string(words[3]))
	m.undirected = m.symmetry != "general"
	return nil
}

func (m *mtx) readName(line []byte) {
	words := mtxName.FindSubmatch(line)
	if words == nil || m.sizeLine != 0 {
		return
	}
	name, err := strconv.Unquote(string(words[3]))
	if err != nil {
		return // it is an ordinary comment, and applyNames tells of a node without a name
	}
	key := node{name: string(words[2])}
	if string(words[1]) == "column" {
		key.side, m.twoMode = 1, true
	}
	m.labels[key] = strings.ToValidUTF8(name, "\ufffd")
}

func (m *mtx) applyNames() {
	if len(m.labels) == 0 {
		return
	}
	names, seen := make([]string, len(m.nodes)), map[node]bool{}
	for i, v := range m.nodes {
		names[i] = m.labels[node{name: v.name, side: v.side}]
		key := node{name: canonical(names[i]), side: v.side}
		if key.name == "" || seen[key] {
			m.notef("Named the nodes by number, because the comments above line %d do not give each a name of its own.", m.sizeLine)
			return
		}
		seen[key] = true
	}
	for i, name := range names {
		m.nodes[i].name = name
	}
}

func (m *mtx) readSize(line []byte, at int) (err error) {
	m.sizeLine = at
	rows, rest := cutField(line)
	columns, entries := cutField(rest)
	if m.rows, err = parseSize(rows, maxNodes, at); err != nil {
		return err
	}
	if m.columns, err = parseSize(columns, maxNodes, at); err != nil {
		return err
	}
	if m.twoMode = m.twoMode || m.rows != m.columns; m.twoMode && m.undirected {
		return text.Errorf(at, "a %s matrix is square, with one set of nodes: correct the size or the banner, and drop --bipartite", m.symmetry)
	}
	if m.rows != m.columns && !m.Bipartite {
		m.notef("The matrix is %d × %d, so its rows and columns are two sets of nodes.", m.rows, m.columns)
	}
	if m.layout == "coordinate" {
		m.entries, err = parseSize(entries, maxLinks, at)
		return err
	}
	m.column = 1
	m.row = m.topRow()
	if m.entries = m.rows * m.columns; m.undirected {
		height := m.rows + 1 - m.row
		m.entries = height * (height + 1) / 2
	}
	return nil
}

// topRow is the first row that an array stores of the current column.
func (m *mtx) topRow() int {
	switch m.symmetry {
	case "general":
		return 1
	case "skew-symmetric":
		return m.column + 1
	}
	return m.column
}

func (m *mtx) readEntry(line []byte, at int) (err error) {
	if m.seen++; m.seen > m.entries {
		return text.Errorf(at, "the file has more than the %d entries that line %d declares: correct the count", m.entries, m.sizeLine)
	}
	row, column := m.row, m.column
	if m.layout == "coordinate" {
		var field []byte
		field, line = cutField(line)
		if row, err = parseIndex(field, m.rows, at); err != nil {
			return err
		}
		field, line = cutField(line)
		if column, err = parseIndex(field, m.columns, at); err != nil {
			return err
		}
	} else if m.row++; m.row > m.rows {
		m.column++
		m.row = m.topRow()
	}
	if len(line) > 0 {
		m.valued++
	} else if m.seen == m.entries && m.seen > 1 && m.valued == m.seen-1 {
		return text.Errorf(at, "the last entry alone has no value: copy the file again if it "+
			"is cut short, or add the value")
	}
	value := 1.0
	for part := 0; len(line) > 0; part++ { // a complex number has two parts
		var field []byte
		field, line = cutField(line)
		v, ok := table.Number(string(field))
		if !ok {
			return text.Errorf(at, "the entry %s is not a number: correct it", text.Quote(field))
		}
		if part == 0 || v != 0 {
			value = v
		}
	}
	if value == 0 {
		if m.layout == "coordinate" {
			m.zeros.Add(at)
		}
		return nil
	}
	m.weigh(value, at)
	return m.link(m.numbered(row, 0, at), m.numbered(column, 1, at), !m.undirected, at)
}

func writeMTX(w output, n *Network) error {
	rows, columns, place := n.axes()
	symmetry := "general"
	if !n.Directed {
		symmetry = "symmetric"
	}
	fmt.Fprintf(w, "%%%%MatrixMarket matrix coordinate pattern %s\n", symmetry)
	for u, name := range n.Names {
		axis := "node"
		if n.Side != nil {
			axis = [2]string{"row", "column"}[n.Side[u]]
		}
		fmt.Fprintf(w, "%% %s %d %q\n", axis, place[u]+1, name)
	}
	fmt.Fprintf(w, "%d %d %d\n", len(rows), len(columns), n.Edges()+len(n.Loops))
	for u, targets := range n.rows() {
		for _, v := range targets {
			if n.Directed {
				w.pair("", place[u]+1, " ", place[v]+1, "\n")
			} else { // the lower triangle
				w.pair("", place[v]+1, " ", place[u]+1, "\n")
			}
		}
	}
	return nil
}
