// Package table reads rows of cells from delimited text and from workbooks. It
// gives no row a meaning: headers are the caller's business.
package table

import (
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"
)

const (
	maxColumns = 1 << 20

	// The head of a table ends after headRows rows of data or about headBytes of memory.
	headRows  = 200
	headBytes = 32 << 20
)

// A Row is a row of a table that is not blank. Its cells have no padding.
type Row struct {
	Line    int
	Cells   []string
	Comment bool // the cells are those of a comment, without its mark
}

// Filled counts the cells that are not empty.
func (r Row) Filled() int {
	n := 0
	for _, c := range r.Cells {
		if c != "" {
			n++
		}
	}
	return n
}

// A Record is a Row whose memory is reused for the next one.
type Record struct {
	Line    int
	Cells   [][]byte
	Comment bool
}

// Cell returns cell i, which is empty if the row is too short to have it.
func (r *Record) Cell(i int) []byte {
	if i < 0 || i >= len(r.Cells) {
		return nil
	}
	return r.Cells[i]
}

// Row returns a lasting copy of r.
func (r *Record) Row() Row {
	row := Row{Line: r.Line, Cells: make([]string, len(r.Cells)), Comment: r.Comment}
	for i, c := range r.Cells {
		row.Cells[i] = string(c)
	}
	return row
}

// isBlank also holds for the rule that Markdown and SQL shells draw under a header.
func (r *Record) isBlank() bool {
	for _, c := range r.Cells {
		if len(c) > 0 && (c[0] != '-' && c[0] != ':' || !rule.Match(c)) {
			return false
		}
	}
	return true
}

var rule = regexp.MustCompile(`^:?---[-+]*:?$`)

// A Table is a stream of rows whose first few can be studied beforehand.
type Table struct {
	// Head holds the first rows, comments among them. Each yields them too.
	Head []Row
	// Whole reports whether Head is all of the table.
	Whole bool
	// Delimiter separates the cells. It is Spaces for any white space, and 0 in a workbook.
	Delimiter byte

	source source
	record Record
}

type source interface {
	// read fills r with the next row, which may be blank, or returns io.EOF.
	read(r *Record) error
	notices() []string
}

func newTable(s source, delimiter byte) (*Table, error) {
	t := &Table{source: s, Delimiter: delimiter}
	for rows, size := 0, 0; rows < headRows && size < headBytes; {
		r, err := t.fetch()
		if errors.Is(err, io.EOF) {
			t.Whole = true
			break
		} else if err != nil {
			return t, err
		}
		t.Head = append(t.Head, r.Row())
		for _, c := range r.Cells {
			size += len(c) + 16
		}
		if !r.Comment {
			rows++
		}
	}
	return t, nil
}

func (t *Table) fetch() (*Record, error) {
	for {
		if err := t.source.read(&t.record); err != nil {
			return nil, err
		}
		if !t.record.isBlank() {
			return &t.record, nil
		}
	}
}

// Each calls visit with every row in turn, until one of them fails. A table can
// be gone through once.
func (t *Table) Each(visit func(*Record) error) error {
	for _, row := range t.Head {
		r := Record{Line: row.Line, Comment: row.Comment}
		for _, c := range row.Cells {
			r.Cells = append(r.Cells, []byte(c))
		}
		if err := visit(&r); err != nil {
			return err
		}
	}
	for !t.Whole {
		r, err := t.fetch()
		if err == nil {
			err = visit(r)
		} else if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Notices reports what was guessed or odd in the rows read so far.
func (t *Table) Notices() []string { return t.source.notices() }

// Data returns the rows of Head that are not comments.
func (t *Table) Data() []Row {
	var rows []Row
	for _, r := range t.Head {
		if !r.Comment {
			rows = append(rows, r)
		}
	}
	return rows
}

// UsualWidth returns the commonest number of cells in rows, the smaller of
// equals, and how many rows have it.
func UsualWidth(rows []Row) (width, count int) {
	counts := map[int]int{}
	for _, r := range rows {
		w := len(r.Cells)
		if counts[w]++; counts[w] > count || counts[w] == count && w < width {
			width, count = w, counts[w]
		}
	}
	return width, count
}

var grouped = regexp.MustCompile(`^[-+]?\d{1,3}([,.'\x{a0}\x{202f} ]\d{3})+([.,]\d+)?$`)

// Number parses a cell written with a decimal point or comma. Thousands marks
// leave the value's size in doubt, but never its sign or whether it is zero.
func Number(cell string) (float64, bool) {
	if cell == "" || !strings.ContainsRune("0123456789+-.", rune(cell[0])) || strings.ContainsAny(cell, "_xXnN") || cell[len(cell)-1] == ',' {
		return 0, false
	}
	if v, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64); err == nil {
		return v, true
	}
	if !grouped.MatchString(cell) {
		return 0, false
	}
	v, err := strconv.ParseFloat(marks.Replace(cell), 64)
	return v, err == nil
}

var marks = strings.NewReplacer(",", "", ".", "", "'", "", " ", "", "\u00a0", "", "\u202f", "")

// IsNumber reports whether Number can parse the cell.
func IsNumber(cell string) bool {
	_, ok := Number(cell)
	return ok
}
