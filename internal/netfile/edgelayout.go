package netfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/nullswarm/nullswarm/internal/netfile/table"
	"github.com/nullswarm/nullswarm/internal/netfile/text"
)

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
		if len(l.header.Cells) == width-1 && startWithRowNumbers(body, g.margin, width) {
			d.notef("The header on line %d is one cell short, as R writes it; took the first column for row numbers.", l.header.Line)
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

// startWithRowNumbers tells row numbers from rows that end with an unnamed weight.
func startWithRowNumbers(rows []table.Row, first, width int) bool {
	if !areRowNames(rows, first) || !isNumeric(rows, first) || cell(rows[0], width-1) == "" {
		return false
	}
	return !isNumeric(rows, first+1) ||
		isCounter(rows, first) && !slices.ContainsFunc(rows, func(r table.Row) bool { return isFraction(cell(r, first+2)) })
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
		return len(body) > 1 && isCounter(body, column) && !isNumeric(body, column+1) && !isNumeric(body, column+2) && overlap(body, column+1, column+2)
	}
	name := cell(header, column)
	return name == "" || name == "Unnamed: 0" || isWord(name, []string{"id", "index", "x", "row", "no", "edge"}) && isCounter(body, column)
}

// findEnds chooses the source and target columns; first is the earliest candidate.
func (d *draft) findEnds(l *edgeLayout, body []table.Row, first int) (err error) {
	if l.source, err = l.findColumn("--source-column", d.SourceColumn, sourceWords); err != nil {
		return err
	}
	if l.target, err = l.findColumn("--target-column", d.TargetColumn, targetWords); err != nil {
		return err
	}
	if l.source == l.target && l.source >= 0 {
		return errors.New("the source and target are the same column: give both --source-column and --target-column")
	}
	if d.SourceColumn != "" && d.TargetColumn != "" {
		return nil
	}
	var leading []int // the first two columns that could hold nodes
	for c := first; len(leading) < 2; c++ {
		if name := cell(l.header, c); !isWord(name, valueWords) && !isWord(name, otherWords) && !isArrow(body, c) {
			leading = append(leading, c)
		}
	}
	if d.SourceColumn == "" && d.TargetColumn == "" {
		if err := l.weighHeader(leading); err != nil {
			return err
		}
	}
	for _, end := range []*int{&l.source, &l.target} {
		if *end < 0 {
			*end, l.guessed = leading[0], true
			if l.source == l.target {
				*end = leading[1]
			}
		}
	}
	return l.checkGuess(body)
}

// weighHeader doubts words that are far from the leading columns: "source" may
// be a database, and "start" a time.
func (l *edgeLayout) weighHeader(leading []int) error {
	source, target := headerWord(cell(l.header, l.source)), headerWord(cell(l.header, l.target))
	if source == "source" && target == "target" && l.target == l.source+1 {
		return nil
	}
	preferLeftmost := func(end *int, words []string) {
		i := slices.IndexFunc(l.header.Cells, func(c string) bool { return isWord(c, words[:commonWords]) })
		if i >= 0 && i < *end && headerWord(l.header.Cells[i]) != headerWord(l.header.Cells[*end]) {
			*end, l.guessed = i, true
		}
	}
	preferLeftmost(&l.source, sourceWords)
	preferLeftmost(&l.target, targetWords)
	if namesEndsPlainly(l.header) {
		return nil
	}
	l.guessed = true
	switch {
	case max(l.source, l.target) <= leading[1]:
	case stem(cell(l.header, leading[0])) == stem(cell(l.header, leading[1])):
		l.source, l.target = -1, -1
	case min(l.source, l.target) < 0 || source == "start":
		return l.unclear("the header does not say which columns hold the sources and the targets")
	}
	return nil
}

// checkGuess refuses columns that do not look like the ends of arcs.
func (l *edgeLayout) checkGuess(body []table.Row) error {
	if !l.guessed {
		return nil
	}
	last := max(l.source, l.target)
	switch {
	case l.header.Cells != nil && last >= len(l.header.Cells):
		return l.unclear("the header " + text.Quote(strings.Join(l.header.Cells, ", ")) + " lacks a source or a target column")
	case isNumeric(body, l.target) && (!isNumeric(body, l.source) || l.width > 2) && slices.ContainsFunc(body, func(r table.Row) bool { return isFraction(cell(r, l.target)) }):
		return l.unclear(fmt.Sprintf("column %d holds fractions, which look more like weights than nodes", l.target+1))
	case !isNumeric(body, last+1) && overlap(body, l.source, last+1) && !overlap(body, l.source, l.target):
		return l.unclear(fmt.Sprintf("column %d shares names with column %d, and column %d does not", last+2, l.source+1, l.target+1))
	}
	return nil
}

func (l *edgeLayout) unclear(why string) error {
	return text.Errorf(cmp.Or(l.header.Line, l.start), "%s: choose with --source-column and --target-column, or set --format", why)
}

// overlap reports whether a name in one column is in another column of another row.
func overlap(rows []table.Row, a, b int) bool {
	return slices.ContainsFunc(rows, func(r table.Row) bool {
		return cell(r, a) != "" && slices.ContainsFunc(rows, func(o table.Row) bool { return o.Line != r.Line && cell(o, b) == cell(r, a) })
	})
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
func (l *edgeLayout) findColumn(flag, value string, words []string) (int, error) {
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
