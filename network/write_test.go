package network

import (
	"encoding/json"
	"errors"
	"io"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// buildNetwork makes a network from names and pairs of indices into them. In a two-mode network,
// the names from firstColumn on are columns.
func buildNetwork(
	t rapid.TB, kind string, names []string, firstColumn int, pairs [][2]int,
) *Network {
	b := newBuilder(ReadOptions{})
	b.twoMode = kind == "two-mode"
	b.undirected = kind == "undirected"
	for i, name := range names {
		b.addNode(name, uint8(min(i/firstColumn, 1)), 1)
	}
	for _, p := range pairs {
		if err := b.addLink(uint32(p[0]), uint32(p[1]), !b.undirected, 1); err != nil {
			t.Fatal(err)
		}
	}
	r, err := b.finish("")
	if err != nil {
		t.Fatal(err)
	}
	return &r.Network
}

func writeString(t rapid.TB, format string, n *Network) string {
	var b strings.Builder
	if err := Write(&b, format, n); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func sameNetwork(a, b *Network) bool {
	sameNodes := slices.Equal(a.Names, b.Names) && slices.Equal(a.Side, b.Side)
	sameLinks := slices.Equal(a.Loops, b.Loops) &&
		slices.Equal(slices.Collect(a.Graph.All()), slices.Collect(b.Graph.All()))
	return sameNodes && sameLinks && a.Directed == b.Directed
}

var awkwardNames = []string{
	"a", "007", "7", "New York", "Roe; J.", "Zoë", "x#1", "#N/A", "%", "NA", "a,b",
	`say "hi"`, `"`, `back\`, "<b>&amp;", "&#65;", "a\tb", "a\nb",
	"=1+1", "../up", "it's", "*Arcs", "名", "🐝", "]", "{", "0", "1",
}

func TestWrittenFilesReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		kind := rapid.SampledFrom([]string{"directed", "undirected", "two-mode"}).Draw(t, "kind")
		draw := rapid.SliceOfNDistinct(rapid.SampledFrom(awkwardNames), 2, 6, rapid.ID)
		names := draw.Draw(t, "names")
		rows, first := len(names), 0
		if kind == "two-mode" {
			names = append(names, draw.Draw(t, "columns")...)
			first = rows
		}
		pairs := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) [2]int {
			u := rapid.IntRange(0, rows-1).Draw(t, "u")
			v := rapid.IntRange(first, len(names)-1).Draw(t, "v")
			return [2]int{u, v}
		}), 1, 12).Draw(t, "pairs")
		n := buildNetwork(t, kind, names, rows, pairs)
		for _, format := range []string{"graphml", "gml", "pajek", "mtx", "matrix", "edges"} {
			var o ReadOptions
			if format == "matrix" || format == "edges" {
				o = ReadOptions{Undirected: kind == "undirected", Bipartite: kind == "two-mode"}
			}
			file := writeString(t, format, n)
			r, err := readString("sample", file, o)
			switch {
			case err != nil:
				t.Fatalf("%s: %v\n%s", format, err, file)
			case format == "edges" && writeString(t, format, &r.Network) != file,
				format != "edges" && !sameNetwork(n, &r.Network):
				t.Fatalf("%s: read %q from\n%s", format, render(&r.Network), file)
			}
		}
	})
}

func TestEveryFormatGivesTheSameNetwork(t *testing.T) {
	pairs := [][2]int{{0, 1}, {1, 0}, {2, 0}, {2, 2}}
	want := buildNetwork(t, "directed", []string{"1", "2", "3"}, 3, pairs)
	files := map[string]string{
		"a.txt":    "3 3\n3 1\n2 1\n1 2\n",
		"a.matrix": "0 1 0\n1 0 0\n1 0 1\n",
		"a.xlsx":   workbook(t, "S", "to,from\n1,3\n2,1\n1,2\n3,3"),
		"a.sif":    "3 pd 3 1\n1 pd 2\n2 pd 1\n",
		"out.a":    "% asym\n2 1\n3 1\n1 2\n3 3\n",
		"a.dot":    "digraph { 3 -> 3 -> 1 -> 2 -> 1 }",
		"a.gexf": `<gexf><graph defaultedgetype="directed">` +
			`<nodes><node id="x" label="3"/><node id="2"/><node id="1"/></nodes><edges>` +
			"\n\t\t\t" +
			`<edge source="x" target="x"/><edge source="x" target="1"/>` +
			`<edge source="1" target="2" type="mutual"/></edges></graph></gexf>`,
	}
	for _, w := range writers {
		files[w.format+w.extension] = writeString(t, w.format, want)
	}
	for name, content := range files {
		r, err := readString(name, content, ReadOptions{})
		if err != nil || !sameNetwork(want, &r.Network) {
			t.Errorf("%s gave %+v, %v", name, r, err)
		}
	}
}

func TestLongTable(t *testing.T) {
	names := []string{"#1", "-2", "=A1", "Roe; J.", `x"y`}
	n := buildNetwork(t, "undirected", names, 5, [][2]int{{1, 0}, {2, 2}, {3, 4}})
	for format, want := range map[string]string{
		"edges": "sample\tsource\ttarget\n7\t#1\t-2\n7\t=A1\t=A1\n7\tRoe; J.\t\"x\"\"y\"\n",
		"csv":   "\ufeffsample,source,target\n7,#1,-2\n7,'=A1,'=A1\n7,\"Roe; J.\",\"x\"\"y\"\n",
	} {
		var b strings.Builder
		long := NewLongTable(&b, format, n.Names)
		if err := errors.Join(long.Write(7, n), long.Flush()); err != nil || b.String() != want {
			t.Errorf("%s: got %q, %v; want %q", format, b.String(), err, want)
		}
	}
	if NewLongTable(io.Discard, "gml", n.Names).Write(0, n) == nil {
		t.Error("wrote a long table as GML")
	}
}

func TestWriteErrors(t *testing.T) {
	n := buildNetwork(t, "directed", []string{"a\x1b", "b"}, 2, [][2]int{{0, 1}})
	if err := Write(io.Discard, "graphml", n); err == nil {
		t.Error("wrote a control character as XML")
	}
	if _, err := Extension("xlsx"); err == nil {
		t.Error("found an extension for a format that cannot be written")
	}
	r, w := io.Pipe()
	r.Close()
	if err := Write(w, "gml", n); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("writing to a closed pipe gave %v", err)
	}
}

// An externalGraph is the graph that testdata/read_exports.py found in a file.
type externalGraph struct {
	Tool, Path string
	Directed   bool
	Nodes      []string
	Arcs       [][2]string // an undirected edge appears in both directions
}

func TestOtherToolsReadExports(t *testing.T) {
	pythons := []string{"python3", "/usr/bin/python3"}
	i := slices.IndexFunc(pythons, func(p string) bool {
		return exec.Command(p, "-c", "import igraph, networkx, pandas").Run() == nil
	})
	if i < 0 {
		t.Skip("no Python with igraph, NetworkX and pandas")
	}
	plain := []string{"007", "7", "New York", "Roe; J.", "x#1", "<b> & it's", "NA", "lone"}
	awkward := append([]string{"Zoë", `say "hi"`, `back\`, "🐝"}, plain[4:]...)
	namesByFormat := map[string][]string{
		"graphml": awkward,
		"edges":   awkward,
		"gml":     plain,
		"pajek":   plain,
	}
	args := []string{"testdata/read_exports.py"}
	want := map[string]*Network{}
	for _, kind := range []string{"directed", "undirected", "two-mode"} {
		for format, names := range namesByFormat {
			pairs := [][2]int{{0, 4}, {1, 4}, {1, 5}, {2, 6}, {3, 5}}
			if kind != "two-mode" {
				pairs = append(pairs, [2]int{4, 0}, [2]int{2, 2})
			}
			if format == "edges" {
				names = names[:7]
				if kind == "undirected" {
					continue
				}
			}
			n := buildNetwork(t, kind, names, 4, pairs)
			path := writeFile(t, kind+"."+format, []byte(writeString(t, format, n)))
			args = append(args, path)
			want[path] = n
		}
	}
	out, err := exec.Command(pythons[i], args...).Output()
	if e, ok := errors.AsType[*exec.ExitError](err); ok {
		t.Fatalf("%v\n%s", err, e.Stderr)
	}
	var graphs []externalGraph
	if err := json.Unmarshal(out, &graphs); err != nil || len(graphs) != 2*len(want)-1 {
		t.Fatalf("%d graphs from %d files: %v", len(graphs), len(want), err)
	}
	for _, got := range graphs {
		n := want[got.Path]
		expected := externalGraph{
			Tool:     got.Tool,
			Path:     got.Path,
			Directed: n.Directed,
			Nodes:    n.Names,
		}
		for u, source := range n.Names {
			for v, target := range n.Names {
				isLoop := u == v && slices.Contains(n.Loops, uint32(u))
				if isLoop || n.Graph.Has(uint32(u), uint32(v)) {
					expected.Arcs = append(expected.Arcs, [2]string{source, target})
				}
			}
		}
		if !reflect.DeepEqual(got, expected) {
			t.Errorf("got  %v\nwant %v", got, expected)
		}
	}
}
