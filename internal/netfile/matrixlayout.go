package netfile

import (
	"slices"
	"strings"

	"github.com/nullswarm/nullswarm/internal/netfile/table"
	"github.com/nullswarm/nullswarm/internal/netfile/text"
)

// A matrixLayout says where in a table the names and entries of a matrix are.
type matrixLayout struct {
	columnNames []string // nil if there is no header
	headerLine  int
	unitsLine   int  // a row of notes below the header
	rowNames    bool // a column names the rows
	nameColumn  int
	remarks     int  // columns of text after the entries
	cornered    bool // the header has nothing above the row names
	first       int  // the first column of entries
	columns     int
	start       int         // the first line of entries
	body        []table.Row // the head's rows of entries
}

// parseEntry reads a cell of a matrix. A gap counts as zero.
func parseEntry(cell string) (float64, bool) {
	switch {
	case cell == "", isMissing(cell) && cell[0] != '#', strings.EqualFold(cell, "false"):
		return 0, true
	case strings.EqualFold(cell, "true"):
		return 1, true
	}
	return table.Number(cell)
}

func isText(cell string) bool {
	_, ok := parseEntry(cell)
	return !ok
}

func trimRight(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// asColumn returns cells as rows of one cell each.
func asColumn(cells []string) []table.Row {
	rows := make([]table.Row, len(cells))
	for i := range cells {
		rows[i].Cells = cells[i : i+1]
	}
	return rows
}

func (d *draft) layOutMatrix(g grid) matrixLayout {
	m := matrixLayout{first: g.margin, nameColumn: g.margin, start: g.rows[0].Line, body: g.rows}
	top, below := trimRight(g.rows[0].Cells[g.margin:]), g.rows[1:]
	width := 0
	for _, r := range below {
		width = max(width, len(trimRight(r.Cells))-g.margin)
	}
	var header []string
	if d.Header == "yes" || d.Header == "" && headsMatrix(top, below, g.margin, width) {
		header, m.headerLine, m.body = top, m.start, below
		if len(below) > 1 && cell(below[0], g.margin) == "" && isText(cell(below[1], g.margin)) && !slices.ContainsFunc(below[0].Cells, table.IsNumber) {
			m.unitsLine, m.body = below[0].Line, below[1:]
		}
		m.start++
	} else if c, ok := g.lastComment(); ok && d.Header == "" && len(c.Cells) == len(g.rows[0].Cells) && g.Delimiter != table.Spaces {
		header, m.headerLine = trimRight(c.Cells[g.margin:]), c.Line
	}
	m.rowNames = slices.ContainsFunc(m.body, func(r table.Row) bool { return isText(cell(r, g.margin)) })
	switch {
	case len(header) == 0:
		m.columns = max(width, len(top))
	case !m.rowNames && m.endsWithNames(header, width):
		m.rowNames, m.nameColumn, m.remarks = true, m.first+width-1, 1
		m.cornered, m.columnNames, m.columns = len(header) < width, header[:width-1], width-1
		return m
	case header[0] != "" && len(header) == width-1 && (m.rowNames || areRowNames(m.body, g.margin)):
		// R's write.table leaves out the corner.
		m.rowNames, m.cornered, header = true, true, slices.Insert(slices.Clone(header), 0, "")
	case header[0] == "":
		m.rowNames, m.cornered = true, true
	case !m.rowNames && areRowNames(m.body, g.margin):
		// Numbers name the rows if they name the columns too, or stand beside zeros and ones.
		rest := m.survey(m.first+1, m.first+len(header))
		m.rowNames = len(m.body) > 2 && rest.isBinary() || m.rowsAreAmong(header[1:], g.margin)
	}
	if len(header) > 0 {
		m.columnNames, m.columns = header, len(header)
	}
	if m.rowNames {
		if m.first, m.columns = m.first+1, m.columns-1; m.columnNames != nil {
			m.columnNames = header[1:]
			m.dropRemarks()
		}
	}
	return m
}

// endsWithNames reports whether the names of the rows follow their entries.
func (m *matrixLayout) endsWithNames(header []string, width int) bool {
	last := m.first + width - 1
	return width > 2 && len(header) >= width-1 && header[0] != "" && areRowNames(m.body, last) && m.survey(last, last+1).texts == len(m.body) &&
		(m.rowsAreAmong(header, last) || width > 3 && m.survey(m.first, last).isBinary())
}

// dropRemarks leaves out last columns that hold text alone, after entries that look like a matrix.
func (m *matrixLayout) dropRemarks() {
	end := m.first + m.columns
	for end > m.first+3 && m.survey(end-1, end).texts > 0 && !slices.ContainsFunc(m.body, func(r table.Row) bool { return table.IsNumber(cell(r, end-1)) }) {
		end--
	}
	if s := m.survey(m.first, end); s.texts == 0 && s.isSparse() {
		m.remarks, m.columns = m.first+m.columns-end, end-m.first
		m.columnNames = m.columnNames[:m.columns]
	}
}

// headsMatrix reports whether the top row of a matrix names its columns.
func headsMatrix(top []string, below []table.Row, margin, width int) bool {
	switch {
	case slices.ContainsFunc(top[1:], isText):
		return true
	case len(top) < 2 || len(below) == 0 || !areRowNames(asColumn(top[1:]), 0):
		return false
	case top[0] == "" || len(top) == width-1:
		return areRowNames(below, margin)
	}
	// Numbers as names: they count the columns, or stand above zeros and ones.
	rest := (&matrixLayout{body: below}).survey(margin+1, margin+width)
	return len(top) > 3 && rest.isBinary() && rest.zeros > 0 && rest.zeros < rest.cells ||
		isText(top[0]) && len(top) == len(below)+1 && (&matrixLayout{body: below}).rowsAreAmong(top[1:], margin)
}

// rowsAreAmong reports whether the cells of a column all belong to names.
func (m *matrixLayout) rowsAreAmong(names []string, column int) bool {
	return len(m.body) > 0 && !slices.ContainsFunc(m.body, func(r table.Row) bool { return !slices.Contains(names, cell(r, column)) })
}

// A survey counts the kinds of entry in some columns of the head.
type survey struct{ cells, zeros, ones, texts int }

func (m *matrixLayout) survey(from, to int) (s survey) {
	for _, r := range m.body {
		s.cells += max(to-from, 0)
		s.zeros += max(to-max(from, len(r.Cells)), 0)
		for i := from; i < min(to, len(r.Cells)); i++ {
			switch v, ok := parseEntry(r.Cells[i]); {
			case !ok:
				s.texts++
			case v == 0:
				s.zeros++
			case v == 1 || v == -1:
				s.ones++
			}
		}
	}
	return s
}

func (s survey) isBinary() bool {
	return s.cells > 0 && s.zeros+s.ones == s.cells-s.texts && 5*s.texts <= s.cells
}
func (s survey) isSparse() bool { return 5*s.zeros >= s.cells }

// isMatrix tells a matrix from an edge list. It rests on the columns where an
// edge list would have its nodes, which are seldom 0 and never only 0 and 1.
func (m *matrixLayout) isMatrix(g grid) (bool, error) {
	all := m.survey(m.first, m.first+m.columns)
	named := m.rowNames && areRowNames(m.body, m.nameColumn)
	switch {
	case named && 2*all.texts < all.cells && m.rowsAreAmong(m.columnNames, m.nameColumn) && (len(m.body) == m.columns || !g.Whole):
		return true, nil
	case namesEnds(g.rows[0]):
		return false, nil
	case all.cells == 0 && m.columns > 3 && g.Delimiter != table.Spaces:
		return false, g.doubt()
	case m.columns < 2, all.cells == 0, 5*all.texts > all.cells, 2*m.survey(m.first, m.first+1).texts > len(m.body):
		return false, g.checkEdgeLike()
	}
	square := g.Whole && len(m.body) == m.columns
	leading, second := m.survey(m.first, m.first+2), m.survey(m.first+1, m.first+2)
	var doubtful bool
	if m.rowNames {
		words := !isNumeric(m.body, m.nameColumn)
		switch {
		case all.isBinary() && (m.columns > 2 || named && m.columnNames != nil):
			return true, nil
		case named && m.columnNames != nil && (m.cornered && words || m.columns > 2 && all.isSparse() && (m.cornered || words)):
			return true, nil
		}
		doubtful = named && (m.columns > 2 && (words || leading.isSparse()) || m.cornered && m.columns > 4 || all.isBinary())
	} else {
		switch {
		case all.isBinary() && (m.columns > 2 || square && m.columnNames == nil):
			return true, nil
		case square && m.columns > 2 && (m.hasEmptyDiagonal() || m.columns > 3 && all.isSparse() || m.hasFractions()):
			return true, nil
		case m.columns > 100:
			return true, nil
		}
		doubtful = m.columns > 3 && (square || all.isSparse() && second.isSparse())
	}
	if doubtful {
		return false, g.doubt()
	}
	return false, g.checkEdgeLike()
}

// checkEdgeLike catches a matrix too untidy to be recognised, by the zeros that
// would be the targets of its arcs.
func (g grid) checkEdgeLike() error {
	zeros := func(column int) (n int) {
		for _, r := range g.rows {
			if cell(r, g.margin+column) == "0" {
				n++
			}
		}
		return n
	}
	if many := max(2, len(g.rows)/3); zeros(1) >= many && zeros(2) >= many && len(g.rows[0].Cells) > g.margin+3 {
		return g.doubt()
	}
	return nil
}

func (g grid) doubt() error {
	return text.Errorf(g.rows[0].Line, "this table could be a matrix or an edge list: choose with --format adjacency, incidence or edges")
}

func (m *matrixLayout) hasEmptyDiagonal() bool {
	for i, r := range m.body {
		if v, _ := parseEntry(cell(r, m.first+i)); v != 0 {
			return false
		}
	}
	return true
}

// hasFractions looks where an edge list would have its nodes.
func (m *matrixLayout) hasFractions() bool {
	return slices.ContainsFunc(m.body, func(r table.Row) bool { return isFraction(cell(r, m.first)) || isFraction(cell(r, m.first+1)) })
}
