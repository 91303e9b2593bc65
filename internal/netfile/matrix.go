package netfile

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/nullswarm/nullswarm/internal/netfile/table"
	"github.com/nullswarm/nullswarm/internal/netfile/text"
)

// A matrix reads the rows of a table as rows of entries. Until it is known
// which nodes they stand for, its arcs lead from a row's place to a column's.
type matrix struct {
	*draft
	matrixLayout
	workbook       bool
	rows           []node
	comments, gaps text.Tally
}

// readMatrix returns the format that it found: adjacency or incidence.
func (d *draft) readMatrix(g grid, layout matrixLayout) (string, error) {
	m := &matrix{draft: d, matrixLayout: layout, workbook: g.Delimiter == 0}
	if err := g.Each(m.row); err != nil {
		return "", err
	}
	if len(m.rows) == 0 || m.columns == 0 {
		return "", text.Errorf(g.rows[0].Line, "the matrix has no entries: check the file, --header and --delimiter")
	}
	columns := make([]node, m.columns)
	for i := range columns {
		columns[i] = node{name: strconv.Itoa(i + 1), line: lineNumber(g.rows[0].Line)}
		if m.columnNames != nil {
			columns[i].name = m.columnNames[i]
		}
	}
	if err := m.checkNames(m.rows, "row"); err != nil {
		return "", err
	}
	if err := m.checkNames(columns, "column"); err != nil {
		return "", err
	}
	if err := m.identify(columns); err != nil {
		return "", err
	}
	rowIDs, columnIDs := m.enrol(m.rows, 0), m.enrol(columns, 1)
	for k := range d.arcs.all() {
		k.source, k.target = rowIDs[k.source], columnIDs[k.target]
	}
	d.note(m.comments, "comment", "Skipped %s with the shape of a row; to read such lines as rows, pass --comment none.")
	if m.unitsLine > 0 {
		d.notef("Skipped line %d, which has no name and no numbers.", m.unitsLine)
	}
	if m.remarks > 0 && m.nameColumn < m.first {
		d.notef("Ignored the text from column %d on.", m.first+m.columns+1)
	}
	d.note(m.gaps, "missing value", "Read %s as no arc.")
	if d.twoMode {
		if d.Format == "" && !d.Bipartite {
			d.notef("Read a %d × %d incidence matrix, whose rows and columns are two sets of nodes; --format chooses otherwise.", len(m.rows), m.columns)
		}
		return "incidence", nil
	}
	if d.Format == "" {
		d.notef("Read a %d × %d adjacency matrix, with arcs from row to column; --reverse turns them round, and --format incidence makes rows and columns two sets of nodes.", len(m.rows), m.columns)
	}
	return "adjacency", nil
}

func (m *matrix) row(r *table.Record) error {
	end := m.first + m.columns
	switch {
	case r.Comment:
		if r.Line != m.headerLine && len(r.Cells) == end {
			m.comments.Add(r.Line)
		}
		return nil
	case r.Line < m.start || r.Line == m.unitsLine:
		return nil
	}
	filled := len(r.Cells)
	for len(r.Cells[filled-1]) == 0 {
		filled--
	}
	if filled > end+m.remarks || len(r.Cells) < end && !m.workbook {
		return text.Errorf(r.Line, "the row has %d cells, but the matrix has %d columns: make every row as long, or set --format or --delimiter", filled, end)
	}
	name := strconv.Itoa(len(m.rows) + 1)
	if m.rowNames {
		name = string(r.Cell(m.nameColumn))
	}
	for i := m.first; i < min(filled, end); i++ {
		c := r.Cells[i]
		if len(c) == 0 || len(c) == 1 && c[0] == '0' {
			continue
		}
		v, ok := parseEntry(string(c))
		if !ok {
			return text.Errorf(r.Line, "column %d of the matrix holds %s: write a number there, or pass --format edges if this is an edge list", i+1, text.Quote(c))
		}
		if v != 0 {
			m.weigh(v, r.Line)
			if err := m.link(uint32(len(m.rows)), uint32(i-m.first), true, r.Line); err != nil {
				return err
			}
		} else if isMissing(string(c)) {
			m.gaps.Add(r.Line)
		}
	}
	m.rows = append(m.rows, node{name: name, line: lineNumber(r.Line)})
	return nil
}

func (m *matrix) checkNames(axis []node, noun string) error {
	seen := make(map[string]bool, len(axis))
	for i, v := range axis {
		switch name := canonical(v.name); {
		case name == "":
			return text.Errorf(int(v.line), "%s %d of the matrix has no name: name it or remove it", noun, i+1)
		case seen[name]:
			return text.Errorf(int(v.line), "two %ss of the matrix are called %s: rename one, or pass --format edges if this is an edge list", noun, text.Quote(name))
		case i == len(axis)-1 && IsTotal(name) && m.Format == "":
			return text.Errorf(int(v.line), "the %s %s looks like totals: remove it, or keep it as a node with --format adjacency or incidence", noun, text.Quote(name))
		default:
			seen[name] = true
		}
	}
	return nil
}

// identify decides whether rows and columns are one set of nodes. If they are,
// it gives a node's row and column the same name.
func (m *matrix) identify(columns []node) error {
	square, named := len(m.rows) == len(columns), m.rowNames && m.columnNames != nil
	line := int(columns[0].line)
	switch {
	case m.Format == "incidence" || m.Bipartite:
		m.twoMode = true
	case !named && !square:
		if m.twoMode = true; m.Format == "adjacency" {
			return text.Errorf(line, "an adjacency matrix must be square, but this has %d rows and %d columns: check --header, or use --format incidence", len(m.rows), len(columns))
		}
	case !named && m.rowNames:
		copy(columns, m.rows)
	case !named:
		copy(m.rows, columns)
	default:
		return m.matchNames(columns)
	}
	return nil
}

func (m *matrix) matchNames(columns []node) error {
	square, line := len(m.rows) == len(columns), int(columns[0].line)
	if square && shared(m.rows, columns, canonical) == len(columns) {
		return nil
	}
	common := shared(m.rows, columns, looseName)
	inOrder := slices.EqualFunc(m.rows, columns, func(r, c node) bool { return looseName(r.name) == looseName(c.name) })
	numbered := isNumbered(m.rows)
	rowsMayBeColumns := square && numbered && m.hasEmptyDiagonal()
	switch {
	case inOrder, square && common == 0 && m.Format == "adjacency":
		m.notef("The column names on line %d are spelled unlike the row names; took each column for the row in the same place.", line)
		copy(columns, m.rows)
	case m.Format == "adjacency":
	case common == 0 && !rowsMayBeColumns, !square && numbered && isNumbered(columns):
		m.twoMode = true
	default:
		return text.Errorf(line, "the matrix has %d rows and %d columns, with %d names in common: pass --format adjacency if they are one set of nodes, or --format incidence if they are two", len(m.rows), len(columns), common)
	}
	return nil
}

// looseName undoes what R does to column names ("a-b" to "a.b", "7" to "X7" or
// "V7"), and ignores case.
func looseName(name string) string {
	name = fold(canonical(name))
	if len(name) > 1 && (name[0] == 'X' || name[0] == 'V') && !unicode.IsLetter(rune(name[1])) && name[1] < 0x80 {
		name = name[1:]
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return '.'
	}, name)
}

// shared counts the columns that have the key of some row.
func shared(rows, columns []node, key func(string) string) (n int) {
	keys := make(map[string]bool, len(rows))
	for _, v := range rows {
		keys[key(v.name)] = true
	}
	for _, v := range columns {
		if keys[key(v.name)] {
			n++
		}
	}
	return n
}

func isNumbered(axis []node) bool {
	names := make([]string, len(axis))
	for i, v := range axis {
		names[i] = looseName(v.name)
	}
	return isCounter(asColumn(names), 0)
}

func (m *matrix) enrol(axis []node, side uint8) []uint32 {
	ids := make([]uint32, len(axis))
	for i, v := range axis {
		ids[i] = m.node([]byte(v.name), side, int(v.line))
	}
	return ids
}
