package netfile

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/nullswarm/nullswarm/internal/netfile/table"
	"github.com/nullswarm/nullswarm/internal/netfile/text"
)

// An edgeList reads the rows of a table as arcs.
type edgeList struct {
	*draft
	edgeLayout
	batch      batch
	delimiter  byte
	undirected bool // unless a row says otherwise

	comments, headers, endless, ragged, extra text.Tally
}

func (d *draft) readEdges(g grid) error {
	layout, err := d.layOutEdges(g)
	if err != nil {
		return err
	}
	d.twoMode = d.Bipartite
	e := &edgeList{draft: d, edgeLayout: layout, batch: batch{d: d}, delimiter: g.Delimiter}
	e.undirected = slices.ContainsFunc(g.Head, func(r table.Row) bool {
		// SNAP's files start "# Undirected graph".
		return r.Comment && r.Line < layout.start && strings.HasPrefix(strings.ToLower(strings.Join(r.Cells, " ")), "undirected") ||
			!r.Comment && r.Line == layout.start && cell(r, layout.source+1) == "--" && layout.target == layout.source+2
	})
	if err := g.Each(e.row); err != nil {
		return err
	}
	if err := e.batch.flush(); err != nil {
		return err
	}
	e.noteLayout()
	d.note(e.comments, "comment", "Skipped %s with the shape of a row; to read such lines as arcs, pass --comment none.")
	d.note(e.headers, "repeated header", "Skipped %s.")
	d.note(e.endless, "row", "Skipped %s of totals or notes with no arc.")
	d.note(e.ragged, "row", "Found %s with more or fewer cells than the usual %d; a row gives one arc, whatever its length.", e.width)
	d.note(e.extra, "row", "Ignored weights, signs or other extra cells in %s.")
	return nil
}

func (e *edgeList) row(r *table.Record) error {
	source, target := r.Cell(e.source), r.Cell(e.target)
	switch {
	case r.Comment:
		if e.isRowLike(r) {
			e.comments.Add(r.Line)
		}
		return nil
	case r.Line < e.start:
		return nil
	case len(source) == 0 || len(target) == 0:
		return e.incomplete(r)
	case e.header.Cells != nil && string(source) == cell(e.header, e.source) && string(target) == cell(e.header, e.target):
		e.headers.Add(r.Line)
		return nil
	}
	directed := !e.undirected
	if len(r.Cells) != 2 || e.width != 2 {
		if err := e.checkWidth(r); err != nil {
			return err
		}
		directed = e.readExtras(r)
	}
	return e.batch.add(source, target, directed || e.twoMode, r.Line)
}

// isRowLike reports whether a comment could be a row whose first name starts with the mark.
func (e *edgeList) isRowLike(r *table.Record) bool {
	if r.Line == e.header.Line || len(r.Cells) != e.width || len(r.Cell(e.target)) == 0 {
		return false
	}
	// Above the data, a few words of prose are no row.
	return r.Line > e.start || e.delimiter != table.Spaces && !bytes.ContainsRune(r.Cells[0], ' ')
}

func (e *edgeList) incomplete(r *table.Record) error {
	source, target := r.Cell(e.source), r.Cell(e.target)
	if len(target) == 0 && (len(source) == 0 || IsTotal(string(source))) || IsTotal(string(target)) {
		e.endless.Add(r.Line)
		return nil
	}
	end, column, other := "target", e.target, source
	if len(source) == 0 {
		end, column, other = "source", e.source, target
	}
	return text.Errorf(r.Line, "the row with %s has no %s in column %d: fill it in or remove the row; if the columns are misread, set --delimiter or --format", text.Quote(other), end, column+1)
}

// IsTotal reports whether a cell labels a row or column of totals.
func IsTotal(cell string) bool {
	return slices.Contains([]string{"total", "totals", "grand total", "sum"}, strings.TrimSuffix(strings.ToLower(cell), ":"))
}

// checkWidth refuses a row whose extra cells may be the rest of a name that was
// split, or further targets.
func (e *edgeList) checkWidth(r *table.Record) error {
	width := len(r.Cells)
	if e.delimiter == table.Spaces && width > 2 {
		if end := slices.IndexFunc(r.Cells[2:], endsRow); end >= 0 {
			width = 2 + end
		}
	}
	for width > e.width && len(r.Cells[width-1]) == 0 {
		width--
	}
	if width == e.width || width < e.width && (e.header.Cells != nil || e.delimiter == 0) {
		return nil
	}
	e.ragged.Add(r.Line)
	if width < e.width || e.delimiter == '\t' || e.delimiter == 0 || e.SourceColumn != "" && e.TargetColumn != "" {
		return nil
	}
	if width == 3 && e.header.Cells == nil && table.IsNumber(string(r.Cells[2])) {
		return nil
	}
	return text.Errorf(r.Line, "the row has %d cells where %d are usual: give one arc a row and quote names that hold the delimiter, or ignore extra cells with --source-column and --target-column", width, e.width)
}

// readExtras tallies the cells that are not the arc's ends, and reports whether
// the row is directed.
func (e *edgeList) readExtras(r *table.Record) (directed bool) {
	directed = !e.undirected
	extra := false
	for i, c := range r.Cells {
		if len(c) == 0 || i == e.source || i == e.target || i == e.index || string(c) == "{}" {
			continue
		}
		if i == e.kind {
			if is, known := parseDirection(string(c), isDirectedColumn(e.header.Cells[i])); known {
				directed = is
				continue
			}
		}
		if i == e.value && len(bytes.Trim(c, "0.,")) == 0 && c[0] == '0' {
			e.zeros.Add(r.Line)
		}
		extra = true
	}
	if extra {
		e.extra.Add(r.Line)
	}
	return directed
}

func isDirectedColumn(name string) bool { return strings.EqualFold(name, "directed") }

// parseDirection understands "directed" and "undirected", and for a flag called
// "directed" also its truth values.
func parseDirection(value string, isFlag bool) (directed, known bool) {
	is := func(words ...string) bool {
		return slices.ContainsFunc(words, func(w string) bool { return strings.EqualFold(w, value) })
	}
	switch {
	case is("directed"), isFlag && is("true", "1"):
		return true, true
	case is("undirected", "mutual"), isFlag && is("false", "0"):
		return false, true
	}
	return false, false
}

// noteLayout says what was guessed about the header and the columns.
func (e *edgeList) noteLayout() {
	if !e.guessed || len(e.nodes) == 0 {
		return
	}
	from, to := e.source, e.target
	if e.Reverse {
		from, to = to, from
	}
	if e.header.Cells != nil {
		remedy := "--source-column and --target-column choose others"
		if e.Header == "" {
			remedy += ", and --header no reads the line as data"
		}
		e.notef("Took line %d as a header, with sources in column %s and targets in column %s; %s.", e.header.Line, e.describe(from), e.describe(to), remedy)
		return
	}
	if e.source != 0 || e.target != 1 || e.width > 2 {
		e.notef("Found no header, and took sources from column %d and targets from column %d; --source-column and --target-column choose others.", from+1, to+1)
	}
	if e.Header == "" && e.firstRowStandsAlone() {
		e.notef("Read line %d as an arc, though %s and %s appear nowhere else; if it is a header, pass --header yes.", e.start, text.Quote(e.nodes[0].name), text.Quote(e.nodes[1].name))
	}
}

func (e *edgeList) describe(column int) string {
	return fmt.Sprintf("%d (%s)", column+1, text.Quote(cell(e.header, column)))
}

func (e *edgeList) firstRowStandsAlone() bool {
	if len(e.nodes) < 3 || e.nodes[0].line != e.nodes[1].line || table.IsNumber(e.nodes[0].name) {
		return false
	}
	for _, list := range []*links{&e.arcs, &e.edges} {
		for k := range list.all() {
			if min(k.source, k.target) < 2 && k.line != e.nodes[0].line {
				return false
			}
		}
	}
	return true
}
