package network

import (
	"bufio"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nullswarm/nullswarm/internal/table"
	"github.com/nullswarm/nullswarm/internal/text"
)

// Read reads the network in a file, or in standard input if path is "-". Every
// error starts with the path and gives a remedy.
func Read(path string, o ReadOptions) (*ReadResult, error) {
	return text.WithFile(path, func(raw *bufio.Reader) (*ReadResult, error) {
		return read(raw, path, o)
	})
}

// read reads a network from decompressed content. It uses the path only for its extension.
func read(raw *bufio.Reader, path string, o ReadOptions) (*ReadResult, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	b := newBuilder(o)
	var format string
	var err error
	if table.IsWorkbook(text.Head(raw)) {
		format, err = b.readWorkbook(raw)
	} else {
		format, err = b.readText(raw, path)
	}
	if err != nil {
		return nil, err
	}
	return b.finish(format)
}

func (o ReadOptions) check() error {
	formats := slices.Clone(tableFormats)
	for _, p := range parsers {
		formats = append(formats, p.format)
	}
	switch {
	case o.Format != "" && !slices.Contains(formats, o.Format):
		return fmt.Errorf("--format %s is unknown: use one of %s",
			text.Quote(o.Format), strings.Join(formats, ", "))
	case o.Header != "" && o.Header != "yes" && o.Header != "no":
		return fmt.Errorf("--header %s: give yes or no", text.Quote(o.Header))
	case o.Directed && o.Undirected:
		return errors.New("--directed and --undirected contradict each other: drop one")
	case o.Bipartite && o.Format == "adjacency":
		return errors.New("--bipartite and --format adjacency contradict each other: drop one")
	}
	return nil
}

func (b *builder) readWorkbook(raw *bufio.Reader) (string, error) {
	if _, ok := findParser(b.Format); ok {
		return "", fmt.Errorf(
			"a workbook cannot be read with --format %s: use edges, adjacency or incidence",
			b.Format)
	}
	t, err := table.FromWorkbook(raw, b.Sheet, func(sheet string, t *table.Table) bool {
		names := []string{"edges", "edgelist", "links", "arcs", "network", "matrix"}
		return isWord(sheet, names) ||
			slices.ContainsFunc(t.Head[:min(len(t.Head), maxTitleRows)], namesEndpointsClearly)
	})
	if err != nil {
		return "", err
	}
	return b.readTable(t)
}

func (b *builder) readText(raw *bufio.Reader, path string) (string, error) {
	r, err := text.Decode(raw, b.Encoding)
	if err != nil {
		return "", err
	}
	format := b.Format
	if format == "" {
		format, err = detect(text.Head(r.Reader), path)
		if err != nil {
			return "", err
		}
	}
	if p, ok := findParser(format); ok {
		if b.Delimiter+b.Header+b.Comment+b.SourceColumn+b.TargetColumn != "" {
			b.note(tableOptionsUnused.With(format))
		}
		err = p.read(b, r)
	} else {
		var t *table.Table
		t, err = table.FromText(r, b.Delimiter, b.Comment)
		if err == nil {
			format, err = b.readTable(t)
		}
	}
	b.noteTally(encodingGuessed, r.GuessedBytes(), "byte")
	return format, err
}

func (b *builder) readTable(t *table.Table) (string, error) {
	data, err := b.newDataTable(t)
	if err != nil {
		return "", err
	}
	defer func() { b.notices = append(b.notices, t.Notices()...) }()
	if b.Format == "edges" || b.Format == "" && b.SourceColumn+b.TargetColumn != "" {
		return "edges", b.readEdges(data)
	}
	layout := b.detectMatrixLayout(data)
	if b.Format == "" {
		isMatrix, err := layout.isMatrix(data)
		if err != nil {
			return "", err
		}
		if !isMatrix {
			return "edges", b.readEdges(data)
		}
	}
	return b.readMatrix(data, layout)
}
