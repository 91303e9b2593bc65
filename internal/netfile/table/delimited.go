package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/nullswarm/nullswarm/internal/netfile/text"
)

// Spaces is the delimiter of a table whose cells are separated by any run of
// spaces and tabs.
const Spaces = ' '

// delimited splits lines into cells. A cell that starts with a double quote
// runs to its closing quote, over delimiters and line ends.
type delimited struct {
	ahead     [][]byte     // lines already taken from rest
	rest      *text.Reader // nil if ahead is all there is
	line      int
	delimiter byte
	comment   [256]bool
	unquoted  []byte // backs the quoted cells of the current row
	spanning  text.Tally
}

// FromText reads delimited text. The delimiter is a character or its name, and
// is detected if empty. Comment lists the characters that start a comment line:
// "#%" if empty, or "none".
func FromText(r *text.Reader, delimiter, comment string) (*Table, error) {
	d := &delimited{rest: r}
	if err := d.setComment(comment); err != nil {
		return nil, err
	}
	if err := d.readAhead(); err != nil {
		return nil, err
	}
	if len(d.ahead) > 0 {
		// Excel's "sep=;" line.
		if sep, ok := bytes.CutPrefix(bytes.Trim(d.ahead[0], `"`), []byte("sep=")); ok && len(sep) == 1 {
			if d.ahead[0] = nil; delimiter == "" {
				delimiter = string(sep)
			}
		}
	}
	var err error
	if delimiter == "" {
		d.delimiter, err = sniff(*d)
	} else {
		d.delimiter, err = parseDelimiter(delimiter)
	}
	if err != nil {
		return nil, err
	}
	return newTable(d, d.delimiter)
}

func (d *delimited) setComment(chars string) error {
	switch chars {
	case "":
		chars = "#%"
	case "none":
		chars = ""
	}
	for _, c := range []byte(chars) {
		if c <= ' ' || c > '~' {
			return fmt.Errorf("--comment %s: give ASCII characters such as '#%%', or none", text.Quote(chars))
		}
		d.comment[c] = true
	}
	return nil
}

func (d *delimited) readAhead() error {
	for rows, size := 0, 0; rows < headRows && size < headBytes/8; {
		line, err := d.rest.NextLine()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		d.ahead = append(d.ahead, bytes.Clone(line))
		size += len(line) + 4
		if line = text.Trim(line); len(line) > 0 && !d.comment[line[0]] {
			rows++
		}
	}
	return nil
}

func (d *delimited) nextLine() (line []byte, err error) {
	d.line++
	if len(d.ahead) > 0 {
		line, d.ahead = d.ahead[0], d.ahead[1:]
		return line, nil
	}
	if d.rest == nil {
		return nil, io.EOF
	}
	return d.rest.NextLine()
}

func (d *delimited) read(r *Record) error {
	line, err := d.nextLine()
	if err != nil {
		return err
	}
	r.Line, r.Cells, r.Comment = d.line, r.Cells[:0], false
	line = d.skipSpaces(line)
	switch {
	case len(line) == 0 || text.IsFence(line):
		return nil
	case d.comment[line[0]]:
		r.Comment = true
		return d.split(r, line[1:])
	case bytes.IndexByte(line, '"') < 0:
		return d.split(r, line)
	}
	return d.splitQuoted(r, line)
}

// skipSpaces drops leading white space, but no tab that ends an empty cell.
func (d *delimited) skipSpaces(s []byte) []byte {
	for len(s) > 0 && (s[0] == ' ' || s[0] == '\t' && d.delimiter != '\t') {
		s = s[1:]
	}
	return s
}

// cut returns the text up to the first delimiter, and whether a cell follows.
func (d *delimited) cut(s []byte) (cell, rest []byte, more bool) {
	for i, c := range s {
		if c == d.delimiter || c == '\t' && d.delimiter == Spaces {
			rest = d.skipSpaces(s[i+1:])
			return s[:i], rest, len(rest) > 0 || d.delimiter != Spaces
		}
	}
	return s, nil, false
}

func (d *delimited) split(r *Record, line []byte) error {
	line = d.skipSpaces(line)
	for more := true; more; {
		var cell []byte
		cell, line, more = d.cut(line)
		if r.Cells = append(r.Cells, text.Trim(cell)); len(r.Cells) > maxColumns {
			return tooWide(r.Line)
		}
	}
	return nil
}

func tooWide(line int) error {
	return text.Errorf(line, "the row has more than %d cells: give a network this large as an edge list", maxColumns)
}

// splitQuoted copies every cell, because reading on overwrites the line.
func (d *delimited) splitQuoted(r *Record, line []byte) error {
	d.unquoted = d.unquoted[:0]
	for more := true; more; {
		start, quoted := len(d.unquoted), false
		if len(line) > 0 && line[0] == '"' {
			rest, err := d.unquote(line[1:], r.Line)
			if err != nil {
				return err
			}
			tail, next, follows := d.cut(rest)
			if quoted = len(text.Trim(tail)) == 0; quoted {
				line, more = next, follows
			} else if d.line > r.Line {
				return unclosed(r.Line)
			}
		}
		if !quoted {
			var cell []byte
			cell, line, more = d.cut(line)
			d.unquoted = append(d.unquoted[:start], cell...)
		}
		if r.Cells = append(r.Cells, text.Trim(d.unquoted[start:])); len(r.Cells) > maxColumns {
			return tooWide(r.Line)
		}
	}
	if d.line > r.Line {
		d.spanning.Add(r.Line)
	}
	return nil
}

// unquote appends the text before the closing quote to d.unquoted, and returns
// what follows the quote on its line.
func (d *delimited) unquote(s []byte, first int) ([]byte, error) {
	for {
		inside, rest, closed := bytes.Cut(s, []byte(`"`))
		d.unquoted = append(d.unquoted, inside...)
		switch {
		case !closed:
			var err error
			if s, err = d.nextLine(); errors.Is(err, io.EOF) || len(d.unquoted) > text.MaxLine {
				return nil, unclosed(first)
			} else if err != nil {
				return nil, err
			}
			d.unquoted = append(d.unquoted, '\n')
		case bytes.HasSuffix(inside, []byte(`\`)) && !d.endsCell(rest) && (rest[0] != '"' || d.endsCell(rest[1:])):
			// R's write.table escapes a quote with a backslash.
			d.unquoted[len(d.unquoted)-1], s = '"', rest
		case len(rest) > 0 && rest[0] == '"':
			d.unquoted, s = append(d.unquoted, '"'), rest[1:]
		default:
			return rest, nil
		}
	}
}

func (d *delimited) endsCell(s []byte) bool {
	return len(s) == 0 || s[0] == d.delimiter || s[0] == '\t'
}

func unclosed(line int) error {
	return text.Errorf(line, `a quote opens here and is not closed: close it, or write the cell in quotes with its own quotes doubled ("")`)
}

func (d *delimited) notices() []string {
	if d.spanning.Count == 0 {
		return nil
	}
	return []string{fmt.Sprintf("A quoted cell runs over several lines in %s; if that is not meant, look for a stray quote.", d.spanning.Of("row"))}
}

var delimiterNames = []struct {
	delimiter byte
	name      string
}{{'\t', "tab"}, {';', "semicolon"}, {',', "comma"}, {'|', "pipe"}, {Spaces, "space"}}

func parseDelimiter(s string) (byte, error) {
	for _, d := range delimiterNames {
		if strings.TrimSuffix(strings.ToLower(s), "s") == d.name {
			return d.delimiter, nil
		}
	}
	switch {
	case s == `\t`:
		return '\t', nil
	case len(s) == 1 && s[0] < 0x7f && s != `"` && s != "\n":
		return s[0], nil
	}
	return 0, fmt.Errorf("--delimiter %s: give one ASCII character, or tab, comma, semicolon, pipe or space", text.Quote(s))
}
