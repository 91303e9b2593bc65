package network

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/nullswarm/nullswarm/internal/table"
	"github.com/nullswarm/nullswarm/internal/text"
)

// A matrixReader reads the rows of a table as a matrix. While it reads, each arc goes from a row
// index to a column index. These are replaced by nodes once all the names are known.
type matrixReader struct {
	*builder
	matrixLayout
	workbook bool
	rows     []node
	comments text.Tally // comments that look like rows
	missing  text.Tally // missing values, such as NA
}

// readMatrix reads a matrix and returns its format, which is adjacency or incidence.
func (b *builder) readMatrix(t dataTable, layout matrixLayout) (string, error) {
	m := &matrixReader{builder: b, matrixLayout: layout, workbook: t.Delimiter == 0}
	if err := t.Each(m.readRow); err != nil {
		return "", err
	}
	if len(m.rows) == 0 || m.columns == 0 {
		return "", text.Errorf(t.rows[0].Line,
			"the matrix has no entries: check the file, --header and --delimiter")
	}
	columns := make([]node, m.columns)
	for i := range columns {
		columns[i] = node{name: strconv.Itoa(i + 1), line: lineNumber(t.rows[0].Line)}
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
	if err := m.decideModes(columns); err != nil {
		return "", err
	}
	rowIDs, columnIDs := m.internNodes(m.rows, 0), m.internNodes(columns, 1)
	for k := range b.arcs.all() {
		k.source, k.target = rowIDs[k.source], columnIDs[k.target]
	}
	b.noteTally(matrixCommentsSkipped, m.comments, "comment")
	if m.unitsLine > 0 {
		b.note(unnamedRowSkipped.With(m.unitsLine))
	}
	if m.textColumns > 0 && m.nameColumn < m.first {
		b.note(textColumnsIgnored.With(m.first + m.columns + 1))
	}
	b.noteTally(missingCells, m.missing, "missing value")
	if b.twoMode {
		if b.Format == "" && !b.Bipartite {
			b.note(incidenceGuessed.With(len(m.rows), m.columns))
		}
		return "incidence", nil
	}
	if b.Format == "" {
		b.note(adjacencyGuessed.With(len(m.rows), m.columns))
	}
	return "adjacency", nil
}

func (m *matrixReader) readRow(r *table.Record) error {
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
	if filled > end+m.textColumns || len(r.Cells) < end && !m.workbook {
		return text.Errorf(r.Line, "the row has %d cells, but the matrix has %d columns: "+
			"make every row as long, or set --format or --delimiter", filled, end)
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
			return text.Errorf(r.Line, "column %d of the matrix holds %s: "+
				"write a number there, or pass --format edges if this is an edge list",
				i+1, text.Quote(c))
		}
		if v != 0 {
			m.noteWeight(v, r.Line)
			if err := m.addLink(uint32(len(m.rows)), uint32(i-m.first), true, r.Line); err != nil {
				return err
			}
		} else if isMissing(string(c)) {
			m.missing.Add(r.Line)
		}
	}
	m.rows = append(m.rows, node{name: name, line: lineNumber(r.Line)})
	return nil
}

func (m *matrixReader) checkNames(axis []node, noun string) error {
	seen := make(map[string]bool, len(axis))
	for i, v := range axis {
		switch name := canonicalName(v.name); {
		case name == "":
			return text.Errorf(int(v.line), "%s %d of the matrix has no name: name it or remove it",
				noun, i+1)
		case seen[name]:
			return text.Errorf(int(v.line), "two %ss of the matrix are called %s: "+
				"rename one, or pass --format edges if this is an edge list",
				noun, text.Quote(name))
		case i == len(axis)-1 && table.IsTotal(name) && m.Format == "":
			return text.Errorf(int(v.line), "the %s %s looks like totals: "+
				"remove it, or keep it as a node with --format adjacency or incidence",
				noun, text.Quote(name))
		default:
			seen[name] = true
		}
	}
	return nil
}

// decideModes decides whether the rows and the columns are one set of nodes or two. If they are
// one, it gives the row and the column of each node the same name.
func (m *matrixReader) decideModes(columns []node) error {
	square := len(m.rows) == len(columns)
	named := m.rowNames && m.columnNames != nil
	line := int(columns[0].line)
	switch {
	case m.Format == "incidence" || m.Bipartite:
		m.twoMode = true
	case !named && !square:
		m.twoMode = true
		if m.Format == "adjacency" {
			return text.Errorf(line, "an adjacency matrix must be square, "+
				"but this has %d rows and %d columns: check --header, or use --format incidence",
				len(m.rows), len(columns))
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

// matchNames does the work of decideModes when both the rows and the columns have names.
func (m *matrixReader) matchNames(columns []node) error {
	square := len(m.rows) == len(columns)
	line := int(columns[0].line)
	if square && countShared(m.rows, columns, canonicalName) == len(columns) {
		return nil
	}
	common := countShared(m.rows, columns, looseName)
	inOrder := slices.EqualFunc(m.rows, columns, func(r, c node) bool {
		return looseName(r.name) == looseName(c.name)
	})
	numbered := isNumbered(m.rows)
	rowsMayBeColumns := square && numbered && m.hasEmptyDiagonal()
	switch {
	case inOrder, square && common == 0 && m.Format == "adjacency":
		m.note(columnsMatchedByPlace.With(line))
		copy(columns, m.rows)
	case m.Format == "adjacency":
	case common == 0 && !rowsMayBeColumns, !square && numbered && isNumbered(columns):
		m.twoMode = true
	default:
		return text.Errorf(line, "the matrix has %d rows and %d columns, "+
			"with %d names in common: pass --format adjacency if they are one set of nodes, "+
			"or --format incidence if they are two", len(m.rows), len(columns), common)
	}
	return nil
}

// looseName returns a key for comparing names that ignores case, and the changes that R makes to
// column names ("a-b" to "a.b", and "7" to "X7" or "V7").
func looseName(name string) string {
	name = foldCase(canonicalName(name))
	hasPrefix := len(name) > 1 && (name[0] == 'X' || name[0] == 'V')
	if hasPrefix && !unicode.IsLetter(rune(name[1])) && name[1] < 0x80 {
		name = name[1:]
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return '.'
	}, name)
}

// countShared returns the number of columns that have the same key as some row.
func countShared(rows, columns []node, key func(string) string) (n int) {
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

func (m *matrixReader) internNodes(axis []node, side uint8) []uint32 {
	ids := make([]uint32, len(axis))
	for i, v := range axis {
		ids[i] = m.internNode([]byte(v.name), side, int(v.line))
	}
	return ids
}
