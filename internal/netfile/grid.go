package netfile

import (
	"errors"
	"slices"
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
	if i := slices.IndexFunc(top, func(r table.Row) bool { return r.Filled() >= width-1 && r.Filled() > 2 }); i > 0 && d.Header != "no" && headsNumbers(top[i:]) &&
		!slices.ContainsFunc(top[:i], func(r table.Row) bool { return r.Filled() >= top[i].Filled() }) {
		return i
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

// headsNumbers reports whether a row of words stands above a row of numbers.
func headsNumbers(rows []table.Row) bool {
	return len(rows) > 1 && !slices.ContainsFunc(rows[0].Cells, table.IsNumber) &&
		!slices.ContainsFunc(rows[1].Cells[1:], isText) && slices.ContainsFunc(rows[1].Cells[1:], table.IsNumber)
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
