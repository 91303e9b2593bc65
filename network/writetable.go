package network

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/nullswarm/nullswarm/internal/table"
)

// A dialect is a way to write the cells of a table.
type dialect struct {
	delimiter   byte
	spreadsheet bool // whether to write for a spreadsheet, so that no name is run as a formula
}

var (
	tsv = dialect{delimiter: '\t'}
	csv = dialect{delimiter: ',', spreadsheet: true}
)

// cell returns name as a cell, quoted only if it could not be read back otherwise. At the start
// of a line, that includes a name that would make the line a comment.
func (d dialect) cell(name string, startsLine bool) string {
	startsWith := func(chars string) bool { return name != "" && strings.Contains(chars, name[:1]) }
	special := "\"\t\n\r"
	if d.spreadsheet {
		// A spreadsheet may split at semicolons too, and find a formula after one.
		special += ",;"
		if startsWith("=+-@\t\r") && !table.IsNumber(name) {
			name = "'" + name
		}
	}
	if strings.ContainsAny(name, special) || startsLine && startsWith("#%") {
		return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	return name
}

func (d dialect) cells(names []string, startLines bool) []string {
	cells := make([]string, len(names))
	for i, name := range names {
		cells[i] = d.cell(name, startLines)
	}
	return cells
}

func (d dialect) header(names ...string) string {
	line := strings.Join(names, string(d.delimiter)) + "\n"
	if d.spreadsheet {
		return "\ufeff" + line // Excel misreads UTF-8 that has no byte-order mark
	}
	return line
}

// writeRows writes a row for each link of n. Every row starts with prefix.
func (d dialect) writeRows(w output, prefix []byte, cells []string, n *Network) {
	start := slices.Clone(prefix)
	for u, targets := range n.adjacency() {
		start = append(append(start[:len(prefix)], cells[u]...), d.delimiter)
		for _, v := range targets {
			w.putBytes(append(append(append(w.AvailableBuffer(), start...), cells[v]...), '\n'))
		}
	}
}

func (d dialect) writeEdges(w output, n *Network) error {
	w.put(d.header("source", "target"))
	d.writeRows(w, nil, d.cells(n.Names, true), n)
	return nil
}

// writeMatrix writes an adjacency table, or a two-mode network's incidence table.
func writeMatrix(w output, n *Network) error {
	rows, columns, place := n.axes()
	cells := tsv.cells(n.Names, true)
	for _, v := range columns {
		w.put("\t" + cells[v])
	}
	w.put("\n")
	zeros := strings.Repeat("\t0", len(columns)) + "\n"
	line := make([]byte, len(zeros))
	for _, u := range rows {
		copy(line, zeros)
		for _, v := range n.Graph.Out(u) {
			line[2*place[v]+1] = '1'
		}
		if _, loop := slices.BinarySearch(n.Loops, u); loop {
			line[2*place[u]+1] = '1'
		}
		w.put(cells[u])
		if _, err := w.Write(line); err != nil {
			return err
		}
	}
	return nil
}

// A LongTable writes many samples as one table of sample, source and target.
type LongTable struct {
	w       output
	dialect dialect
	cells   []string
	err     error
}

// NewLongTable starts a table in the format "edges" or "csv", for networks with the given names.
// For any other format, Write and Flush return an error.
func NewLongTable(w io.Writer, format string, names []string) *LongTable {
	t := &LongTable{w: newOutput(w), dialect: tsv}
	if format == "csv" {
		t.dialect = csv
	} else if format != "edges" {
		t.err = fmt.Errorf("one table of all samples cannot be written as %q: use edges or csv",
			format)
	}
	t.cells = t.dialect.cells(names, false)
	t.w.put(t.dialect.header("sample", "source", "target"))
	return t
}

// Write adds the rows of one sample. It does not use n.Names.
func (t *LongTable) Write(sample int64, n *Network) error {
	if t.err != nil {
		return t.err
	}
	if n.Graph.Nodes() != len(t.cells) {
		return fmt.Errorf("sample %d has %d nodes, but there are %d names",
			sample, n.Graph.Nodes(), len(t.cells))
	}
	prefix := append(strconv.AppendInt(nil, sample, 10), t.dialect.delimiter)
	t.dialect.writeRows(t.w, prefix, t.cells, n)
	return t.w.err()
}

// Flush writes what is still buffered.
func (t *LongTable) Flush() error {
	if t.err != nil {
		return t.err
	}
	return t.w.Flush()
}
