package netfile

import (
	"bufio"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nullswarm/nullswarm/internal/netfile/table"
	"github.com/nullswarm/nullswarm/internal/netfile/text"
)

// Read reads the network in a file, or in standard input if path is "-". Every
// error starts with the path and gives a remedy.
func Read(path string, o Options) (*Reading, error) {
	return withFile(path, func(raw *bufio.Reader) (*Reading, error) { return read(raw, path, o) })
}

// withFile calls use with the unpacked content of a file.
func withFile[T any](path string, use func(*bufio.Reader) (T, error)) (result T, err error) {
	defer func() {
		if err != nil {
			err = text.Locate(path, err)
		}
	}()
	f, err := text.Open(path)
	if err != nil {
		return result, err
	}
	defer f.Close()
	raw, err := text.Unpack(f)
	if err != nil {
		return result, err
	}
	return use(raw)
}

// read uses the path only for its extension.
func read(raw *bufio.Reader, path string, o Options) (*Reading, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	d := newDraft(o)
	var format string
	var err error
	if table.IsWorkbook(text.Head(raw)) {
		format, err = d.readWorkbook(raw)
	} else {
		format, err = d.readText(raw, path)
	}
	if err != nil {
		return nil, err
	}
	return d.finish(format)
}

func (o Options) check() error {
	formats := slices.Clone(tableFormats)
	for _, p := range parsers {
		formats = append(formats, p.format)
	}
	switch {
	case o.Format != "" && !slices.Contains(formats, o.Format):
		return fmt.Errorf("--format %s is unknown: use one of %s", text.Quote(o.Format), strings.Join(formats, ", "))
	case o.Header != "" && o.Header != "yes" && o.Header != "no":
		return fmt.Errorf("--header %s: give yes or no", text.Quote(o.Header))
	case o.Directed && o.Undirected:
		return errors.New("--directed and --undirected contradict each other: drop one")
	case o.Bipartite && o.Format == "adjacency":
		return errors.New("--bipartite and --format adjacency contradict each other: drop one")
	}
	return nil
}

func (d *draft) readWorkbook(raw *bufio.Reader) (string, error) {
	if _, ok := findParser(d.Format); ok {
		return "", fmt.Errorf("a workbook cannot be read with --format %s: use edges, adjacency or incidence", d.Format)
	}
	t, err := table.FromWorkbook(raw, d.Sheet, func(sheet string, t *table.Table) bool {
		return isWord(sheet, []string{"edges", "edgelist", "links", "arcs", "network", "matrix"}) ||
			slices.ContainsFunc(t.Head[:min(len(t.Head), maxTitle)], namesEndsPlainly)
	})
	if err != nil {
		return "", err
	}
	return d.readTable(t)
}

func (d *draft) readText(raw *bufio.Reader, path string) (string, error) {
	r, err := text.Decode(raw, d.Encoding)
	if err != nil {
		return "", err
	}
	format := d.Format
	if format == "" {
		if format, err = detect(text.Head(r.Reader), path); err != nil {
			return "", err
		}
	}
	if p, ok := findParser(format); ok {
		if d.Delimiter+d.Header+d.Comment+d.SourceColumn+d.TargetColumn != "" {
			d.notef("Read the file as %s, so the options for tables were not used.", format)
		}
		err = p.read(d, r)
	} else {
		var t *table.Table
		if t, err = table.FromText(r, d.Delimiter, d.Comment); err == nil {
			format, err = d.readTable(t)
		}
	}
	d.notices = append(d.notices, r.Notices("pass --encoding")...)
	return format, err
}

func (d *draft) readTable(t *table.Table) (string, error) {
	g, err := d.newGrid(t)
	if err != nil {
		return "", err
	}
	defer func() { d.notices = append(d.notices, t.Notices()...) }()
	if d.Format == "edges" || d.Format == "" && d.SourceColumn+d.TargetColumn != "" {
		return "edges", d.readEdges(g)
	}
	layout := d.layOutMatrix(g)
	if d.Format == "" {
		if is, err := layout.isMatrix(g); err != nil {
			return "", err
		} else if !is {
			return "edges", d.readEdges(g)
		}
	}
	return d.readMatrix(g, layout)
}
