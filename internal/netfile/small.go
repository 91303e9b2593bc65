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

// ReadText returns a small text file as UTF-8 with \n line ends, whatever its
// encoding and compression.
func ReadText(path string) ([]byte, error) {
	return withFile(path, func(raw *bufio.Reader) ([]byte, error) {
		r, err := text.Decode(raw, "")
		if err != nil {
			return nil, err
		}
		data, err := io.ReadAll(io.LimitReader(r, maxSmallFile+1))
		if len(data) > maxSmallFile {
			return nil, errNotSmall
		}
		return data, err
	})
}

// A Row is a row of a table. Its cells have no padding or quotes, and the last is not empty.
type Row struct {
	Line  int
	Cells []string
}

// ReadRows returns the rows of a small table, in text or a workbook, without
// comments and blank rows. A title or header is a row like any other.
func ReadRows(path string) ([]Row, error) {
	return withFile(path, func(raw *bufio.Reader) ([]Row, error) {
		t, err := openTable(raw)
		if err != nil {
			return nil, err
		}
		var rows []Row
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
			rows = append(rows, Row{r.Line, trimRight(cells)})
			return nil
		})
		return rows, err
	})
}

func openTable(raw *bufio.Reader) (*table.Table, error) {
	if table.IsWorkbook(text.Head(raw)) {
		return table.FromWorkbook(raw, "", nil)
	}
	r, err := text.Decode(raw, "")
	if err != nil {
		return nil, err
	}
	return table.FromText(r, "", "")
}
