package target

import (
	"bytes"
	"strings"
	"testing"

	"github.com/nullswarm/nullswarm/internal/smallfile"
)

func splitRows(text string) (rows []smallfile.Row) {
	for line := range strings.Lines(text) {
		if cells := strings.Fields(line); len(cells) > 0 && cells[0] != "#" {
			rows = append(rows, smallfile.Row{Line: len(rows) + 1, Cells: cells})
		}
	}
	return rows
}

func FuzzParseDensity(f *testing.F) {
	f.Add("nullswarm-table 1\nnodes 0 2 1\nnodes 1 1 1\nnodes 2 0 1\n" +
		"arcs 0 2 1 1 1\narcs 0 2 2 0 0.5\narcs 1 1 2 0 1\n")
	f.Fuzz(func(t *testing.T, text string) {
		d, err := ParseDensity(splitRows(text))
		if err != nil {
			return
		}
		var written bytes.Buffer
		if err := d.Write(&written); err != nil {
			t.Fatal(err)
		}
		again, err := ParseDensity(splitRows(written.String()))
		if err != nil || again.Digest() != d.Digest() {
			t.Errorf("the table does not survive being written: %v", err)
		}
	})
}
