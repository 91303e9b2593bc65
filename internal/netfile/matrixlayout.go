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
	rowNames    bool // the column before the entries names the rows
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
	m := matrixLayout{first: g.margin, start: g.rows[0].Line, body: g.rows}
	top, below := trimRight(g.rows[0].Cells[g.margin:]), g.rows[1:]
	width := 0
	for _, r := range below {
		width = max(width, len(trimRight(r.Cells))-g.margin)
	}
	var header []string
	if d.Header == "yes" || d.Header == "" && headsMatrix(top, below, g.margin, width) {
		header, m.headerLine, m.body = top, m.start, below
		m.start++
	} else if c, ok := g.lastComment(); ok && d.Header == "" && len(c.Cells) == len(g.rows[0].Cells) && g.Delimiter != table.Spaces {
		header, m.headerLine = trimRight(c.Cells[g.margin:]), c.Line
	}
	m.rowNames = slices.ContainsFunc(m.body, func(r table.Row) bool { return isText(cell(r, g.margin)) })
	switch {
	case len(header) == 0:
		m.columns = max(width, len(top))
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
		}
	}
	return m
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
	rest := matrixLayout{body: below}.survey(margin+1, margin+width)
	return len(top) > 3 && rest.isBinary() && rest.zeros > 0 && rest.zeros < rest.cells ||
		isText(top[0]) && len(top) == len(below)+1 && matrixLayout{body: below}.rowsAreAmong(top[1:], margin)
}

// rowsAreAmong reports whether the cells of a column all belong to names.
func (m matrixLayout) rowsAreAmong(names []string, column int) bool {
	return len(m.body) > 0 && !slices.ContainsFunc(m.body, func(r table.Row) bool { return !slices.Contains(names, cell(r, column)) })
}

// A survey counts the kinds of entry in some columns of the head.
type survey struct{ cells, zeros, ones, texts int }

func (m matrixLayout) survey(from, to int) (s survey) {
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
func (m matrixLayout) isMatrix(g grid) (bool, error) {
	all := m.survey(m.first, m.first+m.columns)
	named := m.rowNames && areRowNames(m.body, m.first-1)
	switch {
	case named && 2*all.texts < all.cells && m.rowsAreAmong(m.columnNames, m.first-1) && (len(m.body) == m.columns || !g.Whole):
		return true, nil
	case m.columns < 2, all.cells == 0, 5*all.texts > all.cells, namesEnds(g.rows[0]) && m.columnNames != nil:
		return false, nil
	}
	square := g.Whole && len(m.body) == m.columns
	leading := m.survey(m.first, m.first+2)
	if 2*m.survey(m.first, m.first+1).texts > len(m.body) {
		return false, nil
	}
	var doubtful bool
	if m.rowNames {
		words := !isNumeric(m.body, m.first-1)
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
		doubtful = m.columns > 3 && (square || 2*leading.zeros > leading.cells || m.columns > 4 && all.isSparse() && leading.isSparse())
	}
	if doubtful {
		return false, text.Errorf(g.rows[0].Line, "this table could be a matrix or an edge list: choose with --format adjacency, incidence or edges")
	}
	return false, nil
}

func (m matrixLayout) hasEmptyDiagonal() bool {
	for i, r := range m.body {
		if v, _ := parseEntry(cell(r, m.first+i)); v != 0 {
			return false
		}
	}
	return true
}

// hasFractions looks where an edge list would have its nodes.
func (m matrixLayout) hasFractions() bool {
	return slices.ContainsFunc(m.body, func(r table.Row) bool { return isFraction(cell(r, m.first)) || isFraction(cell(r, m.first+1)) })
}
