package table

import (
	"slices"
	"strings"

	"github.com/nullswarm/nullswarm/internal/netfile/text"
)

// A trial is the head of a table as one delimiter splits it.
type trial struct {
	delimiter byte
	rows      []Row
	split     int // rows of two cells or more
	width     int // the commonest width of those
	regular   int // rows of that width
}

func try(d delimited, delimiter byte) trial {
	d.rest, d.delimiter = nil, delimiter
	// A wrong delimiter or the end of the head may break a quote: judge the rows before it.
	table, _ := newTable(&d, delimiter)
	t := trial{delimiter: delimiter, rows: table.Data()}
	split := slices.DeleteFunc(slices.Clone(t.rows), func(r Row) bool { return len(r.Cells) < 2 })
	t.split = len(split)
	t.width, t.regular = UsualWidth(split)
	return t
}

// sniff chooses the delimiter of the lines that d has read ahead.
func sniff(d delimited) (byte, error) {
	tab, semicolon, comma, spaces := try(d, '\t'), try(d, ';'), try(d, ','), try(d, Spaces)
	best := tab
	for _, t := range []trial{semicolon, comma, try(d, '|')} {
		// A title may hold any punctuation, so tabs yield only to a clear lead.
		if t.split > best.split && (best.delimiter != '\t' || 2*best.split <= t.split) {
			best = t
		}
	}
	if semicolon.split > 0 && comma.split > 0 && (best.delimiter == ';' || best.delimiter == ',') {
		switch {
		case 2*semicolon.split > comma.split && semicolon.commasAreText():
			best = semicolon
		case comma.regular > semicolon.regular, comma.regular == semicolon.regular && comma.width > semicolon.width:
			best = comma
		case comma.regular == semicolon.regular:
			return 0, text.Errorf(comma.rows[0].Line, "both commas and semicolons could separate the columns: choose with --delimiter")
		default:
			best = semicolon
		}
	}
	if best.split == 0 || spaces.beats(best) {
		return Spaces, nil
	}
	return best.delimiter, nil
}

// commasAreText reports whether every comma is part of a number or of prose.
func (t trial) commasAreText() bool {
	return t.everyCell(func(c string) bool {
		return strings.Count(c, ",") == strings.Count(c, ", ") || IsNumber(c)
	})
}

func (t trial) everyCell(ok func(string) bool) bool {
	for _, r := range t.rows {
		for _, c := range r.Cells {
			if !ok(c) {
				return false
			}
		}
	}
	return true
}

// beats reports whether white space, t, explains the rows better than a rival
// that splits at least one of them.
func (t trial) beats(rival trial) bool {
	hasDictionary := func(r Row) bool {
		return len(r.Cells) > 2 && strings.HasPrefix(r.Cells[2], "{") && strings.HasSuffix(r.Cells[len(r.Cells)-1], "}") &&
			!strings.ContainsAny(r.Cells[0]+r.Cells[1], string(rival.delimiter))
	}
	regular := t.regular == len(t.rows)
	switch {
	case rival.delimiter == '\t':
		// Rows without a tab are a title if they all come first; otherwise tabs and spaces are mixed.
		title := slices.IndexFunc(rival.rows, func(r Row) bool { return len(r.Cells) > 1 })
		if title+rival.split == len(rival.rows) && (rival.split > title || !regular) {
			return false
		}
		return regular || 2*rival.split < t.regular
	case slices.ContainsFunc(t.rows, hasDictionary): // NetworkX's attributes
		return true
	case rival.split == len(rival.rows):
		return regular && rival.delimiter == ',' && t.everyCell(func(c string) bool { return !strings.Contains(c, ",") || IsNumber(c) })
	case regular:
		// In "a, b" the comma separates, and the space only pads.
		return t.everyCell(func(c string) bool { return !strings.HasSuffix(c, string(rival.delimiter)) })
	}
	return 2*rival.split < t.regular
}
