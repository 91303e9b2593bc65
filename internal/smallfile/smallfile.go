// Package smallfile reads the text files and tables that are not networks, such as
// settings and lists of degrees. It accepts the same encodings and compression.
package smallfile

import (
	"bufio"
	"fmt"
	"io"

	"github.com/nullswarm/nullswarm/internal/notice"
	"github.com/nullswarm/nullswarm/internal/table"
	"github.com/nullswarm/nullswarm/internal/text"
)

// maxSmallFile is the size limit for files that are read into memory whole.
const maxSmallFile = 256 << 20

var errTooLarge = fmt.Errorf("the file is larger than %d MiB: check that it is the right file",
	maxSmallFile>>20)

// ReadText returns a small text file as UTF-8 with \n line ends, whatever its encoding and
// compression. It also returns notices about what was guessed.
func ReadText(path string) (data []byte, notices []notice.Notice, err error) {
	data, err = text.WithFile(path, func(raw *bufio.Reader) ([]byte, error) {
		r, err := text.Decode(raw, "")
		if err != nil {
			return nil, err
		}
		data, err := io.ReadAll(io.LimitReader(r, maxSmallFile+1))
		if len(data) > maxSmallFile {
			return nil, errTooLarge
		}
		notices = encodingNotices(r)
		return data, err
	})
	return data, notices, err
}

// A Row is a row of a table. Its cells have no padding or quotes, and the last is not empty.
type Row struct {
	Line  int
	Cells []string
}

// A Table is a small table without its comments and blank rows. A title or header is returned
// as an ordinary row.
type Table struct {
	Rows []Row
	// Notices do not name the file.
	Notices []notice.Notice
}

// ReadRows reads a small table, in text or a workbook.
func ReadRows(path string) (Table, error) {
	return text.WithFile(path, func(raw *bufio.Reader) (l Table, _ error) {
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
				size += len(c) + 16
				if size > maxSmallFile {
					return errTooLarge
				}
			}
			l.Rows = append(l.Rows, Row{r.Line, table.TrimRight(cells)})
			return nil
		})
		l.Notices = t.Notices()
		if decoded != nil {
			l.Notices = append(l.Notices, encodingNotices(decoded)...)
		}
		return l, err
	})
}

// FirstRows is like ReadRows, but returns only the first few rows. The table may be of any size.
func FirstRows(path string) ([]Row, error) {
	return text.WithFile(path, func(raw *bufio.Reader) (rows []Row, _ error) {
		t, _, err := openTable(raw)
		if err != nil {
			return nil, err
		}
		for _, r := range t.DataRows() {
			rows = append(rows, Row{r.Line, table.TrimRight(r.Cells)})
		}
		return rows, nil
	})
}

// openTable opens a table in text or in a workbook. It also returns the text reader under the
// table, which is nil for a workbook.
func openTable(raw *bufio.Reader) (t *table.Table, r *text.Reader, err error) {
	if table.IsWorkbook(text.Head(raw)) {
		t, err = table.FromWorkbook(raw, "", nil)
		return t, nil, err
	}
	r, err = text.Decode(raw, "")
	if err != nil {
		return nil, nil, err
	}
	t, err = table.FromText(r, "", "")
	return t, r, err
}
