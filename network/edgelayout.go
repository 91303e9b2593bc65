package network

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/nullswarm/nullswarm/internal/table"
	"github.com/nullswarm/nullswarm/internal/text"
)

// An edgeLayout says where in a table the arcs are. Columns count from 0, and
// are -1 if absent.
type edgeLayout struct {
	header         table.Row // has no cells if there is no header
	start          int       // first line of data
	source, target int
	index          int // column of row numbers
	value          int // column of weights or signs
	kind           int // column of Gephi's "Directed" or "Undirected"
	width          int
	guessed        bool // whether source or target was guessed, without a flag or a clear header
}

func (b *builder) detectEdgeLayout(t dataTable) (edgeLayout, error) {
	l := edgeLayout{start: t.rows[0].Line, index: -1}
	body := t.rows
	inner := t.rowsWithoutMargin()
	width, _ := table.UsualWidth(body[min(1, len(body)-1):])
	hasHeader := b.Header == "yes"
	if b.Header == "" {
		hasHeader = b.namesChosenColumn(body[0]) || looksLikeHeader(inner[0], inner[1:])
	}
	if hasHeader {
		l.header, body = body[0], body[1:]
		l.start++
		if len(l.header.Cells) == width-1 && startWithRowNumbers(body, t.margin, width) {
			b.note(rowNumbersAssumed.With(l.header.Line))
			l.header.Cells = slices.Insert(slices.Clone(l.header.Cells), t.margin, "")
		}
		width = len(l.header.Cells)
	} else if c, ok := t.lastComment(); ok && b.Header == "" {
		if len(c.Cells) == width && (namesEndpoints(c) || b.namesChosenColumn(c)) {
			l.header = c
		}
	}
	l.width = width
	if t.Delimiter == table.Spaces && l.header.Cells == nil {
		l.width = max(2, widthWithoutTrailers(body))
	}
	names := l.header.Cells
	first := t.margin
	if width-first > 2 && hasIndex(l.header, body, first) {
		l.index = first
		first++
	}
	if err := b.chooseEndpoints(&l, body, first); err != nil {
		return l, err
	}
	l.kind = findWord(names, []string{"type", "directed"})
	l.value = findWord(names, valueWords)
	if names == nil {
		l.value = max(l.source, l.target) + 1
	}
	return l, nil
}

// startWithRowNumbers reports whether rows that are one cell longer than the header start with a
// row number. The alternative is that they end with an unnamed weight.
func startWithRowNumbers(rows []table.Row, first, width int) bool {
	if !areRowNames(rows, first) || !isNumeric(rows, first) || cell(rows[0], width-1) == "" {
		return false
	}
	if !isNumeric(rows, first+1) {
		return true
	}
	return isCounter(rows, first) && !columnHasFraction(rows, first+2)
}

// widthWithoutTrailers returns the usual width of rows, not counting NetworkX's attributes or a
// comment at the end of a row.
func widthWithoutTrailers(rows []table.Row) int {
	rows = slices.Clone(rows)
	for i, r := range rows {
		end := slices.IndexFunc(r.Cells, func(c string) bool { return startsTrailer([]byte(c)) })
		if end >= 2 {
			rows[i].Cells = r.Cells[:end]
		}
	}
	width, _ := table.UsualWidth(rows)
	return width
}

// startsTrailer reports whether a cell starts NetworkX's attributes or a comment.
func startsTrailer(cell []byte) bool { return len(cell) > 0 && (cell[0] == '{' || cell[0] == '#') }

// areRowNames reports whether a column has no empty cells and no duplicates.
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

// hasIndex reports whether the given column holds row numbers or labels instead of nodes.
func hasIndex(header table.Row, body []table.Row, column int) bool {
	if header.Cells == nil {
		if len(body) <= 1 || !isCounter(body, column) {
			return false
		}
		namesFollow := !isNumeric(body, column+1) && !isNumeric(body, column+2)
		return namesFollow && columnsOverlap(body, column+1, column+2)
	}
	name := cell(header, column)
	if name == "" || name == "Unnamed: 0" {
		return true
	}
	indexWords := []string{"id", "index", "x", "row", "no", "edge"}
	return isWord(name, indexWords) && isCounter(body, column)
}

// chooseEndpoints chooses the source and target columns. It guesses no column before first.
func (b *builder) chooseEndpoints(l *edgeLayout, body []table.Row, first int) (err error) {
	l.source, err = l.findColumn("--source-column", b.SourceColumn, sourceWords)
	if err != nil {
		return err
	}
	l.target, err = l.findColumn("--target-column", b.TargetColumn, targetWords)
	if err != nil {
		return err
	}
	if l.source == l.target && l.source >= 0 {
		return errors.New("the source and target are the same column: " +
			"give both --source-column and --target-column")
	}
	if b.SourceColumn != "" && b.TargetColumn != "" {
		return nil
	}
	var leading []int // the first two columns that could hold nodes
	for c := first; len(leading) < 2; c++ {
		name := cell(l.header, c)
		if !isWord(name, valueWords) && !isWord(name, otherWords) && !isArrow(body, c) {
			leading = append(leading, c)
		}
	}
	if b.SourceColumn == "" && b.TargetColumn == "" {
		if err := l.reviseHeaderChoice(leading); err != nil {
			return err
		}
	}
	for _, end := range []*int{&l.source, &l.target} {
		if *end < 0 {
			*end = leading[0]
			l.guessed = true
			if l.source == l.target {
				*end = leading[1]
			}
		}
	}
	return l.checkGuess(body)
}

// reviseHeaderChoice revises or rejects the columns that were found by their header words. A word
// far from the leading columns may mean something else: "source" may be a database, and "start"
// may be a time.
func (l *edgeLayout) reviseHeaderChoice(leading []int) error {
	source, target := headerWord(cell(l.header, l.source)), headerWord(cell(l.header, l.target))
	if source == "source" && target == "target" && l.target == l.source+1 {
		return nil
	}
	preferLeftmost := func(end *int, words []string) {
		i := slices.IndexFunc(l.header.Cells, func(c string) bool {
			return isWord(c, words[:numCommonWords])
		})
		if i >= 0 && i < *end && headerWord(l.header.Cells[i]) != headerWord(l.header.Cells[*end]) {
			*end = i
			l.guessed = true
		}
	}
	preferLeftmost(&l.source, sourceWords)
	preferLeftmost(&l.target, targetWords)
	if namesEndpointsClearly(l.header) {
		return nil
	}
	l.guessed = true
	switch {
	case max(l.source, l.target) <= leading[1]:
	case stem(cell(l.header, leading[0])) == stem(cell(l.header, leading[1])):
		l.source, l.target = -1, -1
	case min(l.source, l.target) < 0 || source == "start":
		return l.ambiguityError(
			"the header does not say which columns hold the sources and the targets")
	}
	return nil
}

// checkGuess rejects guessed columns that do not look like sources and targets.
func (l *edgeLayout) checkGuess(body []table.Row) error {
	if !l.guessed {
		return nil
	}
	last := max(l.source, l.target)
	switch {
	case l.header.Cells != nil && last >= len(l.header.Cells):
		header := text.Quote(strings.Join(l.header.Cells, ", "))
		return l.ambiguityError("the header " + header + " lacks a source or a target column")
	case l.targetsLookLikeWeights(body):
		return l.ambiguityError(fmt.Sprintf(
			"column %d holds fractions, which look more like weights than nodes", l.target+1))
	case !isNumeric(body, last+1) &&
		columnsOverlap(body, l.source, last+1) && !columnsOverlap(body, l.source, l.target):
		return l.ambiguityError(fmt.Sprintf(
			"column %d shares names with column %d, and column %d does not",
			last+2, l.source+1, l.target+1))
	}
	return nil
}

func (l *edgeLayout) targetsLookLikeWeights(body []table.Row) bool {
	if !isNumeric(body, l.target) || !columnHasFraction(body, l.target) {
		return false
	}
	return !isNumeric(body, l.source) || l.width > 2
}

func (l *edgeLayout) ambiguityError(why string) error {
	return text.Errorf(cmp.Or(l.header.Line, l.start),
		"%s: choose with --source-column and --target-column, or set --format", why)
}

// columnsOverlap reports whether a name in column a also appears in column b of another row.
func columnsOverlap(rows []table.Row, a, b int) bool {
	return slices.ContainsFunc(rows, func(r table.Row) bool {
		return cell(r, a) != "" && slices.ContainsFunc(rows, func(o table.Row) bool {
			return o.Line != r.Line && cell(o, b) == cell(r, a)
		})
	})
}

func isFraction(cell string) bool {
	v, ok := table.ParseNumber(cell)
	return ok && v < 1e15 && v != float64(int64(v))
}

func columnHasFraction(rows []table.Row, column int) bool {
	return slices.ContainsFunc(rows, func(r table.Row) bool { return isFraction(cell(r, column)) })
}

// isArrow reports whether a column only joins its neighbours, as in "a -> b" or SIF's "a pd b".
func isArrow(rows []table.Row, column int) bool {
	arrows := []string{"->", "-->", "=>", "→", "--", "pd", "pp"}
	return len(rows) > 0 && !slices.ContainsFunc(rows, func(r table.Row) bool {
		return cell(r, column+1) == "" || !slices.Contains(arrows, cell(r, column))
	})
}

// findColumn returns the column that the value of a flag gives by name or number. If the value is
// empty, it looks for one of words in the header, and returns -1 if there is none.
func (l *edgeLayout) findColumn(flag, value string, words []string) (int, error) {
	names := l.header.Cells
	if value == "" {
		i := findWord(names, words)
		if i >= 0 && indexFold(names[i+1:], names[i]) >= 0 {
			return 0, text.Errorf(l.header.Line,
				"two columns are called %s: choose by number with %s", text.Quote(names[i]), flag)
		}
		// Prefer a plain "source" to "source_id" and "source_name", which may be there too.
		exact := indexFold(names, headerWord(cell(l.header, i)))
		if i >= 0 && exact >= 0 {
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
	if i := indexFold(names, value); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf(
		"%s %s: no column has that name; give a name from the header, or a number from 1",
		flag, text.Quote(value))
}
