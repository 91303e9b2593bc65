package target

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/notice"
	"github.com/nullswarm/nullswarm/internal/smallfile"
)

const (
	fileMagic   = "nullswarm-table"
	fileVersion = "1"
	nodesLayout = "nodes IN OUT COUNT"
	arcsLayout  = "arcs SOURCE_IN SOURCE_OUT TARGET_IN TARGET_OUT COUNT"

	// minArcs keeps the scale between two networks finite.
	minArcs = 1e-30
)

// IsTable reports whether a file that starts with the given rows is meant to be a table,
// even if it is malformed. A table that has lost its first row must not be read as a
// network.
func IsTable(rows []smallfile.Row) bool {
	tableRows := 0
	for _, row := range rows {
		if len(row.Cells) > 0 && strings.HasPrefix(row.Cells[0], fileMagic) {
			return true
		}
		if len(row.Cells) < 4 {
			continue
		}
		if strings.EqualFold(row.Cells[0], "nodes") || strings.EqualFold(row.Cells[0], "arcs") {
			tableRows++
		}
	}
	return 2*tableRows > len(rows)
}

// Write writes d as a table file, from which ParseDensity restores it exactly.
func (d *Density) Write(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%s\t%s\n", fileMagic, fileVersion)
	fmt.Fprintf(out, "# %s\n", strings.ReplaceAll(nodesLayout, " ", "\t"))
	for _, c := range d.classes {
		fmt.Fprintf(out, "nodes\t%d\t%d\t%d\n", c.in, c.out, c.nodes)
	}
	fmt.Fprintf(out, "# %s\n", strings.ReplaceAll(arcsLayout, " ", "\t"))
	d.eachPair(func(source, target degrees, arcs float64) {
		fmt.Fprintf(out, "arcs\t%d\t%d\t%d\t%d\t%s\n",
			source.in, source.out, target.in, target.out, strconv.FormatFloat(arcs, 'f', -1, 64))
	})
	if err := out.Flush(); err != nil {
		return fmt.Errorf("writing the table: %w", err)
	}
	return nil
}

// Digest returns the SHA-256 of d's content. It does not depend on the layout of the file
// that d came from.
func (d *Density) Digest() [32]byte {
	hash := sha256.New()
	var record []byte
	put := func(words ...uint64) {
		record = record[:0]
		for _, word := range words {
			record = binary.LittleEndian.AppendUint64(record, word)
		}
		hash.Write(record)
	}
	put(uint64(len(d.classes)))
	for c, class := range d.classes {
		put(uint64(class.in), uint64(class.out), uint64(class.nodes), uint64(len(d.rows[c])))
		for _, e := range d.rows[c] {
			put(uint64(e.column), math.Float64bits(e.value))
		}
	}
	return [32]byte(hash.Sum(nil))
}

// ParseDensity reads a table file. Its rows may come in any order after the first.
func ParseDensity(rows []smallfile.Row) (*Density, error) {
	var f tableParser
	for _, row := range rows {
		// Splitting the row again allows mixed separators, and the empty cells that
		// spreadsheets add.
		fields := strings.Fields(strings.Join(row.Cells, " "))
		if len(fields) == 0 || strings.HasPrefix(fields[0], "#") {
			continue
		}
		if err := f.read(row.Line, fields); err != nil {
			return nil, fmt.Errorf("line %d: %w", row.Line, err)
		}
	}
	return f.density()
}

// Notices returns a warning if the table has fewer arcs than its degrees imply. Such a
// table is allowed, but this is also the only sign of a truncated file.
func (d *Density) Notices() []notice.Notice {
	var ins, outs, arcs float64
	for _, c := range d.classes {
		ins += float64(c.in) * float64(c.nodes)
		outs += float64(c.out) * float64(c.nodes)
	}
	d.eachPair(func(_, _ degrees, count float64) { arcs += count })
	if wanted := min(ins, outs); arcs < wanted-0.5 {
		return []notice.Notice{tableLacksArcs.With(arcs, wanted)}
	}
	return nil
}

// A tableParser holds the rows of a table file that have been read so far.
type tableParser struct {
	sizes    map[degrees]int // nil before the first row
	arcsRows []arcsRow

	sawPoint, sawComma bool // in any count of arcs
}

type arcsRow struct {
	source, target degrees
	arcs           float64
	line           int
}

func (f *tableParser) read(line int, fields []string) error {
	switch {
	case f.sizes == nil && (fields[0] != fileMagic || len(fields) != 2):
		return fmt.Errorf("a table starts with %q: make one with nullswarm inspect --write-table",
			fileMagic+" "+fileVersion)
	case f.sizes == nil && fields[1] != fileVersion:
		return fmt.Errorf("the table has version %q and this nullswarm reads version %s: "+
			"upgrade, or write the table again", fields[1], fileVersion)
	case f.sizes == nil:
		f.sizes = map[degrees]int{}
		return nil
	case strings.EqualFold(fields[0], "nodes") && len(fields) == 4:
		return f.readNodes(fields[1:])
	case strings.EqualFold(fields[0], "arcs") && len(fields) == 6:
		return f.readArcs(line, fields[1:])
	}
	return fmt.Errorf("a row of %d cells starts with %q: write %q or %q",
		len(fields), fields[0], nodesLayout, arcsLayout)
}

func (f *tableParser) readNodes(fields []string) error {
	n, err := wholeNumbers(fields)
	if err != nil {
		return err
	}
	class := degrees{n[0], n[1]}
	switch {
	case n[2] == 0:
		return fmt.Errorf("class %v has no nodes: give it some, or remove its rows", class)
	case f.sizes[class] > 0:
		return fmt.Errorf("class %v is repeated: keep one nodes row for it", class)
	}
	f.sizes[class] = int(n[2])
	return nil
}

var ambiguousComma = regexp.MustCompile(`^\+?[1-9]\d{0,2},\d{3}$`)

func (f *tableParser) readArcs(line int, fields []string) error {
	n, err := wholeNumbers(fields[:4])
	if err != nil {
		return err
	}
	if ambiguousComma.MatchString(fields[4]) {
		return fmt.Errorf("the comma in %q could mark decimals or thousands: "+
			"write a point, or leave it out", fields[4])
	}
	f.sawPoint = f.sawPoint || strings.Contains(fields[4], ".")
	f.sawComma = f.sawComma || strings.Contains(fields[4], ",")
	if f.sawPoint && f.sawComma {
		return fmt.Errorf("with %q, the counts hold both points and commas: "+
			"use one for decimals, and none for thousands", fields[4])
	}
	arcs, err := strconv.ParseFloat(strings.Replace(fields[4], ",", ".", 1), 64)
	if err != nil || arcs != 0 && !(arcs >= minArcs) {
		return fmt.Errorf("%q is not a number of arcs: "+
			"use 0, or a number from %g up, such as 3 or 0.5", fields[4], minArcs)
	}
	f.arcsRows = append(f.arcsRows, arcsRow{degrees{n[0], n[1]}, degrees{n[2], n[3]}, arcs, line})
	return nil
}

func wholeNumbers(fields []string) (numbers [4]uint32, _ error) {
	for i, field := range fields {
		n, err := strconv.ParseFloat(field, 64)
		valid := err == nil && n == math.Trunc(n) && n >= 0 && n <= chain.MaxSize
		if !valid {
			return numbers, fmt.Errorf("%q is not a degree or a number of nodes: "+
				"use a whole number from 0 to %d, without commas", field, chain.MaxSize)
		}
		numbers[i] = uint32(n)
	}
	return numbers, nil
}

func (f *tableParser) density() (*Density, error) {
	slices.SortFunc(f.arcsRows, func(a, b arcsRow) int {
		return cmp.Or(
			a.source.compare(b.source),
			a.target.compare(b.target),
			cmp.Compare(a.line, b.line),
		)
	})
	classes, index := sortClasses(f.sizes)
	d := &Density{classes: classes, rows: make([][]cell, len(classes))}
	for i, p := range f.arcsRows {
		if i > 0 && p.source == f.arcsRows[i-1].source && p.target == f.arcsRows[i-1].target {
			return nil, fmt.Errorf(
				"line %d: the arcs from %v to %v are already on line %d: keep one row",
				p.line, p.source, p.target, f.arcsRows[i-1].line)
		}
		if err := f.check(p); err != nil {
			return nil, fmt.Errorf("line %d: %w", p.line, err)
		}
		if row := &d.rows[index[p.source]]; p.arcs > 0 {
			*row = append(*row, cell{index[p.target], p.arcs})
		}
	}
	if !(d.meanDensity() > 0) {
		return nil, errors.New("the table has no arcs: add a row " + strconv.Quote(arcsLayout))
	}
	return d, nil
}

func (f *tableParser) check(p arcsRow) error {
	for _, class := range []degrees{p.source, p.target} {
		if f.sizes[class] == 0 {
			return fmt.Errorf("class %v has no size: add a row \"nodes %d %d COUNT\"",
				class, class.in, class.out)
		}
	}
	if p.source.out == 0 || p.target.in == 0 {
		return fmt.Errorf("arcs from %v to %v: "+
			"a source needs an out-degree above 0 and a target an in-degree above 0",
			p.source, p.target)
	}
	possible := float64(f.sizes[p.source]) * float64(f.sizes[p.target])
	if p.arcs > possible {
		return fmt.Errorf("%v arcs from %v to %v: "+
			"their nodes form only %v pairs, so lower the count",
			p.arcs, p.source, p.target, possible)
	}
	return nil
}

func (d degrees) String() string { return fmt.Sprintf("(in %d, out %d)", d.in, d.out) }
