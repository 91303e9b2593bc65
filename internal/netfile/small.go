package netfile

import (
	"bufio"
	"fmt"
	"io"

	"github.com/nullswarm/nullswarm/internal/netfile/table"
	"github.com/nullswarm/nullswarm/internal/netfile/text"
)

// maxSmallFile bounds the files that are held in memory whole.
const maxSmallFile = 256 << 20

var errNotSmall = fmt.Errorf("the file is larger than %d MiB: check that it is the right file", maxSmallFile>>20)

// resave is the remedy for a wrong guess at a file that --encoding does not apply to.
const resave = "save the file as UTF-8"

// ReadText returns a small text file as UTF-8 with \n line ends, whatever its
// encoding and compression, and notices of what was guessed.
func ReadText(path string) (data []byte, notices []string, err error) {
	data, err = withFile(path, func(raw *bufio.Reader) ([]byte, error) {
		r, err := text.Decode(raw, "")
		if err != nil {
			return nil, err
		}
		data, err := io.ReadAll(io.LimitReader(r, maxSmallFile+1))
		if len(data) > maxSmallFile {
			return nil, errNotSmall
		}
		notices = r.Notices(resave)
		return data, err
	})
	return data, notices, err
}

// A Row is a row of a table. Its cells have no padding or quotes, and the last is not empty.
type Row struct {
	Line  int
	Cells []string
}

// A Listing is a small table without its comments and blank rows. A title or
// header is a row like any other.
type Listing struct {
	Rows []Row
	// Notices are whole sentences, without the file's name.
	Notices []string
}

// ReadRows reads a small table, in text or a workbook.
func ReadRows(path string) (Listing, error) {
	return withFile(path, func(raw *bufio.Reader) (l Listing, _ error) {
		t, decoded, err := openTable(raw)
		if err != nil {
			return l, err
		}
		size := 0
		err = t.Each(func(r *table.Record) error {
			if r.Comment {
				return nil
			}
			cells := r.Row().Cells
			for _, c := range cells {
				if size += len(c) + 16; size > maxSmallFile {
					return errNotSmall
				}
			}
			l.Rows = append(l.Rows, Row{r.Line, trimRight(cells)})
			return nil
		})
		if l.Notices = t.Notices(); decoded != nil {
			l.Notices = append(l.Notices, decoded.Notices(resave)...)
		}
		return l, err
	})
}

// FirstRows returns the first few rows that ReadRows would, of a table of any size.
func FirstRows(path string) ([]Row, error) {
	return withFile(path, func(raw *bufio.Reader) (rows []Row, _ error) {
		t, _, err := openTable(raw)
		if err != nil {
			return nil, err
		}
		for _, r := range t.Data() {
			rows = append(rows, Row{r.Line, trimRight(r.Cells)})
		}
		return rows, nil
	})
}

// openTable also returns the text that the table reads from, or nil for a workbook.
func openTable(raw *bufio.Reader) (t *table.Table, r *text.Reader, err error) {
	if table.IsWorkbook(text.Head(raw)) {
		t, err = table.FromWorkbook(raw, "", nil)
	} else if r, err = text.Decode(raw, ""); err == nil {
		t, err = table.FromText(r, "", "")
	}
	return t, r, err
}
