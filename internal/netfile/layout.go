package netfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/nullswarm/nullswarm/internal/netfile/table"
	"github.com/nullswarm/nullswarm/internal/netfile/text"
)

// maxTitle is the number of rows that may stand above a header.
const maxTitle = 30

// A grid is the head of a table without its title and its comments.
type grid struct {
	*table.Table
	rows   []table.Row // never empty
	margin int         // empty columns on the left
}

func (d *draft) newGrid(t *table.Table) (grid, error) {
	g := grid{Table: t, rows: t.Data()}
	if len(g.rows) == 0 {
		return g, errors.New("the file holds no rows of data: check that it is the right file and was saved in full")
	}
	if n := d.titleRows(g); n > 0 {
		title := g.rows[:n]
		g.rows = g.rows[n:]
		for _, r := range title {
			if r.Filled() > 1 && len(r.Cells) == len(g.rows[0].Cells) && recurs(r, g.rows[1:]) {
				return g, text.Errorf(g.rows[0].Line, "this looks like a header, but line %d above it looks like data: move the header to the top, or pass --header no", r.Line)
			}
		}
		d.note(text.Tally{Count: n, Line: title[0].Line}, "row", "Skipped %s above the table as a title: %s.", text.Quote(strings.TrimSpace(strings.Join(title[0].Cells, " "))))
	}
	g.margin = len(g.rows[0].Cells)
	for _, r := range g.rows {
		g.margin = min(g.margin, slices.IndexFunc(r.Cells, func(c string) bool { return c != "" }))
	}
	return g, nil
}

// titleRows counts the rows above the table proper.
func (d *draft) titleRows(g grid) int {
	top := g.rows[:min(len(g.rows), maxTitle+1)]
	width, _ := table.UsualWidth(g.rows[len(g.rows)/2:])
	if d.Header != "no" {
		// Words in a title can be split into as many cells as it has words.
		fits := func(r table.Row) bool { return g.Delimiter != table.Spaces || len(r.Cells) <= width }
		if i := slices.IndexFunc(top, func(r table.Row) bool { return fits(r) && (namesEndsPlainly(r) || d.namesChosenColumn(r)) }); i >= 0 {
			return i
		}
	}
	// A title is a lone cell, or a block of another width that a blank line sets off.
	n := 0
	for n < len(top)-1 && top[n].Filled() == 1 && !recurs(top[n], g.rows[n+1:]) {
		n++
	}
	for i := n; i < len(top)-1 && top[i].Filled() != width && top[i].Filled() != top[len(top)-1].Filled() && !isCornered(top[i]); i++ {
		if top[i+1].Line > top[i].Line+1 && !recurs(top[i], g.rows[i+1:]) {
			n = i + 1
		}
	}
	if top[n].Filled() == 1 {
		return 0
	}
	return n
}

// isCornered reports whether a row starts as a header above row names does.
func isCornered(r table.Row) bool { return cell(r, 0) == "" && r.Filled() > 1 }

func (d *draft) namesChosenColumn(r table.Row) bool {
	return slices.ContainsFunc([]string{d.SourceColumn, d.TargetColumn}, func(name string) bool {
		return name != "" && !table.IsNumber(name) && slices.ContainsFunc(r.Cells, func(c string) bool { return strings.EqualFold(c, name) })
	})
}

// inner returns the rows without the margin.
func (g grid) inner() []table.Row {
	rows := slices.Clone(g.rows)
	for i := range rows {
		rows[i].Cells = rows[i].Cells[g.margin:]
	}
	return rows
}

// lastComment returns the comment just above the rows, if there is one.
func (g grid) lastComment() (table.Row, bool) {
	i := slices.IndexFunc(g.Head, func(r table.Row) bool { return r.Line == g.rows[0].Line })
	if i < 1 || !g.Head[i-1].Comment {
		return table.Row{}, false
	}
	return g.Head[i-1], true
}

// An edgeLayout says where in a table the arcs are. Columns count from 0, and
// are -1 if absent.
type edgeLayout struct {
	header         table.Row // without cells if there is none
	start          int       // the first line of data
	source, target int
	index          int // row numbers
	value          int // a weight or sign
	kind           int // Gephi's "Directed" or "Undirected"
	width          int
	guessed        bool // no flag or plain header settles source and target
}

func (d *draft) layOutEdges(g grid) (edgeLayout, error) {
	l := edgeLayout{start: g.rows[0].Line, index: -1}
	body, inner := g.rows, g.inner()
	width, _ := table.UsualWidth(body[min(1, len(body)-1):])
	if d.Header == "yes" || d.Header == "" && (d.namesChosenColumn(body[0]) || looksLikeHeader(inner[0], inner[1:])) {
		l.header, body = body[0], body[1:]
		l.start++
		// R's write.table leaves the row names without a heading.
		if len(l.header.Cells) == width-1 && areRowNames(body, g.margin) && isNumeric(body, g.margin) && cell(body[0], width-1) != "" {
			l.header.Cells = slices.Insert(slices.Clone(l.header.Cells), g.margin, "")
		}
		width = len(l.header.Cells)
	} else if c, ok := g.lastComment(); ok && d.Header == "" && len(c.Cells) == width && (namesEnds(c) || d.namesChosenColumn(c)) {
		l.header = c
	}
	l.width = width
	if g.Delimiter == table.Spaces && l.header.Cells == nil {
		l.width = max(2, plainWidth(body))
	}
	names := l.header.Cells
	first := g.margin
	if width-first > 2 && hasIndex(l.header, body, first) {
		l.index, first = first, first+1
	}
	if err := d.findEnds(&l, body, first); err != nil {
		return l, err
	}
	l.kind = findWord(names, []string{"type", "directed"})
	if l.value = findWord(names, valueWords); names == nil {
		l.value = max(l.source, l.target) + 1
	}
	return l, nil
}

// plainWidth is the usual width of rows, up to NetworkX's attributes or a remark.
func plainWidth(rows []table.Row) int {
	rows = slices.Clone(rows)
	for i, r := range rows {
		if end := slices.IndexFunc(r.Cells, func(c string) bool { return endsRow([]byte(c)) }); end >= 2 {
			rows[i].Cells = r.Cells[:end]
		}
	}
	width, _ := table.UsualWidth(rows)
	return width
}

func endsRow(cell []byte) bool { return len(cell) > 0 && (cell[0] == '{' || cell[0] == '#') }

// areRowNames reports whether a column is filled and has no repeats.
func areRowNames(rows []table.Row, column int) bool {
	seen := map[string]bool{"": true}
	for _, r := range rows {
		if seen[cell(r, column)] {
			return false
		}
		seen[cell(r, column)] = true
	}
	return len(rows) > 0
}

func hasIndex(header table.Row, body []table.Row, column int) bool {
	if header.Cells == nil {
		return len(body) > 1 && isCounter(body, column) && !isNumeric(body, column+1) && !isNumeric(body, column+2) &&
			slices.ContainsFunc(body, func(r table.Row) bool {
				return slices.ContainsFunc(body, func(o table.Row) bool { return cell(o, column+1) == cell(r, column+2) })
			})
	}
	name := cell(header, column)
	return name == "" || name == "Unnamed: 0" || isWord(name, []string{"id", "index", "x", "row", "no", "edge"}) && isCounter(body, column)
}

// findEnds chooses the source and target columns; first is the earliest candidate.
func (d *draft) findEnds(l *edgeLayout, body []table.Row, first int) (err error) {
	names := l.header.Cells
	if l.source, err = findColumn("--source-column", d.SourceColumn, l, sourceWords); err != nil {
		return err
	}
	if l.target, err = findColumn("--target-column", d.TargetColumn, l, targetWords); err != nil {
		return err
	}
	if l.source == l.target && l.source >= 0 {
		return errors.New("the source and target are the same column: give both --source-column and --target-column")
	}
	if l.source >= 0 && l.target >= 0 {
		l.guessed = d.SourceColumn == "" && d.TargetColumn == "" && !namesEndsPlainly(l.header)
		return nil
	}
	l.guessed = true
	for _, end := range []*int{&l.source, &l.target} {
		for c := first; *end < 0; c++ {
			name := cell(l.header, c)
			describes := isWord(name, valueWords) || isWord(name, otherWords[1:])
			if c != l.source && c != l.target && !describes && !isArrow(body, c) {
				*end = c
			}
		}
	}
	if names != nil && max(l.source, l.target) >= len(names) {
		return text.Errorf(l.header.Line, "the header %s lacks a source or a target column: add it, or choose with --source-column and --target-column", text.Quote(strings.Join(names, ", ")))
	}
	if d.TargetColumn == "" && isNumeric(body, l.target) && !isNumeric(body, l.source) &&
		slices.ContainsFunc(body, func(r table.Row) bool { return isFraction(cell(r, l.target)) }) {
		return text.Errorf(l.start, "column %d holds fractions, which look more like weights than nodes: choose with --source-column and --target-column, or --format", l.target+1)
	}
	return nil
}

func isFraction(cell string) bool {
	v, ok := table.Number(cell)
	return ok && v < 1e15 && v != float64(int64(v))
}

// isArrow reports whether a column only joins its neighbours, as in "a -> b" or SIF's "a pd b".
func isArrow(rows []table.Row, column int) bool {
	return len(rows) > 0 && !slices.ContainsFunc(rows, func(r table.Row) bool {
		return cell(r, column+1) == "" || !slices.Contains([]string{"->", "-->", "=>", "→", "--", "pd", "pp"}, cell(r, column))
	})
}

// findColumn resolves the value of a flag or, without one, looks for words in the header.
func findColumn(flag, value string, l *edgeLayout, words []string) (int, error) {
	names := l.header.Cells
	if value == "" {
		i := findWord(names, words)
		if i >= 0 && slices.ContainsFunc(names[i+1:], func(c string) bool { return strings.EqualFold(c, names[i]) }) {
			return 0, text.Errorf(l.header.Line, "two columns are called %s: choose by number with %s", text.Quote(names[i]), flag)
		}
		// "source_id" and "source_name" may both be there; a bare "source" beats them.
		if exact := slices.IndexFunc(names, func(c string) bool { return strings.EqualFold(c, headerWord(cell(l.header, i))) }); i >= 0 && exact >= 0 {
			i = exact
		}
		return i, nil
	}
	if n, err := strconv.Atoi(value); err == nil {
		if n < 1 || n > l.width {
			return 0, fmt.Errorf("%s %d: give a number from 1 to %d", flag, n, l.width)
		}
		return n - 1, nil
	}
	if i := slices.IndexFunc(names, func(c string) bool { return strings.EqualFold(c, value) }); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("%s %s: no column has that name; give a name from the header, or a number from 1", flag, text.Quote(value))
}
