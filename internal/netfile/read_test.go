package netfile

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/nullswarm/nullswarm/internal/netfile/text"
)

func readString(name, content string, o Options) (*Reading, error) {
	raw, err := text.Unpack(strings.NewReader(content))
	if err == nil {
		var r *Reading
		r, err = read(raw, name, o)
		if err == nil {
			return r, nil
		}
	}
	return nil, text.Locate(name, err)
}

// render shows arcs as a>b, edges as a-b, and then isolated nodes. A column
// node's name ends with a prime.
func render(n *Network) string {
	name := func(u uint32) string {
		if n.Side != nil && n.Side[u] == 1 {
			return n.Names[u] + "′"
		}
		return n.Names[u]
	}
	separator := "-"
	if n.Directed {
		separator = ">"
	}
	var parts []string
	for u, targets := range n.adjacency() {
		for _, v := range targets {
			parts = append(parts, name(u)+separator+name(v))
		}
	}
	for u := range uint32(len(n.Names)) {
		if len(n.Graph.Out(u))+len(n.Graph.In(u)) == 0 && !slices.Contains(n.Loops, u) {
			parts = append(parts, name(u))
		}
	}
	return strings.Join(parts, " ")
}

// An example is a file and the expected result of reading it.
type example struct {
	name, content string
	options       Options
	want          string // the network, as render shows it
	notice        string // part of a notice, or "none" if there must be no notice
	wantErr       string // part of the error, if reading must fail
}

func checkExamples(t *testing.T, examples []example) {
	t.Helper()
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			r, err := readString(e.name, e.content, e.options)
			switch {
			case err != nil && (e.wantErr == "" || !strings.Contains(err.Error(), e.wantErr)):
				t.Fatalf("error %q, want %q", err, e.want+e.wantErr)
			case err != nil:
				return
			case e.wantErr != "":
				t.Fatalf("read %q, want an error with %q", render(&r.Network), e.wantErr)
			}
			if got := render(&r.Network); got != e.want {
				t.Errorf("read %q, want %q", got, e.want)
			}
			notices := strings.Join(r.Notices, "\n")
			ok := strings.Contains(notices, e.notice)
			if e.notice == "none" {
				ok = notices == ""
			}
			if !ok {
				t.Errorf("notices %q, want %q", notices, e.notice)
			}
		})
	}
}

func TestOptions(t *testing.T) {
	const undirected = "% sym\n1 2\n2 1\n2 3\n"
	checkExamples(t, []example{
		{name: "reverse", content: "a b\na c\n", options: Options{Reverse: true}, want: "b>a c>a"},
		{
			name:    "undirected",
			content: "b a\na b\nb c\nc c\n",
			options: Options{Undirected: true},
			want:    "a-b b-c c-c",
			notice:  "1 repeated edge (line 2)",
		},
		{name: "declared undirected", content: undirected, want: "1-2 2-3"},
		{
			name:    "directed",
			content: undirected,
			options: Options{Directed: true},
			want:    "1>2 2>1 2>3 3>2",
			notice:  "two arcs",
		},
		{
			name:    "bipartite",
			content: "1 1\n1 2\n2 1\n",
			options: Options{Bipartite: true},
			want:    "1>1′ 1>2′ 2>1′",
		},
		{
			name:    "bipartite reversed",
			content: "a x\nb x\n",
			options: Options{Bipartite: true, Reverse: true},
			want:    "x>a′ x>b′",
		},
		{
			name:    "case apart",
			content: "LexA\tuvrB\nFis\tlexA\n",
			want:    "Fis>lexA LexA>uvrB",
			notice:  `"LexA" and "lexA"; they are separate nodes unless you pass --ignore-case`,
		},
		{
			name:    "capitals apart",
			content: "MYC\ta\nb\tmyc\n",
			want:    "MYC>a b>myc",
			notice:  "--ignore-case",
		},
		{
			name:    "case merged",
			content: "LexA\tuvrB\nFis\tlexA\n",
			options: Options{IgnoreCase: true},
			want:    "Fis>LexA LexA>uvrB",
		},
		{
			name:    "case merged in another order",
			content: "Fis\tlexA\nLexA\tuvrB\n",
			options: Options{IgnoreCase: true},
			want:    "Fis>LexA LexA>uvrB",
		},
		{
			name:    "both directions",
			options: Options{Directed: true, Undirected: true},
			wantErr: "contradict",
		},
		{name: "unknown format", options: Options{Format: "xls"}, wantErr: "use one of edges"},
		{name: "unknown header", options: Options{Header: "maybe"}, wantErr: "yes or no"},
		{name: "unknown delimiter", options: Options{Delimiter: "::"}, wantErr: "--delimiter"},
		{name: "unknown encoding", options: Options{Encoding: "klingon"}, wantErr: "--encoding"},
		{
			name:    "one mode.gml",
			content: "graph [ node [ id 1 ] ]",
			options: Options{Bipartite: true},
			wantErr: "--bipartite",
		},
	})
}

func TestLimits(t *testing.T) {
	many := func(n int) string {
		var b strings.Builder
		for i := range n {
			fmt.Fprintf(&b, " n%d", i)
		}
		return b.String()
	}
	checkExamples(t, []example{
		{
			name:    "line",
			content: "a b\n" + strings.Repeat("x", text.MaxLine+1),
			wantErr: "line 2: the line is longer",
		},
		{
			name:    "name",
			content: "a " + strings.Repeat("x", maxNameLen+1),
			wantErr: "longer than 4096 bytes",
		},
		{
			name:    "size.net",
			content: "*Vertices 150000000\n*Arcs\n1 2\n",
			wantErr: "mentions only 2",
		},
		{
			name: "size.mtx",
			content: "%%MatrixMarket matrix coordinate pattern general\n" +
				"150000000 150000000 1\n1 2\n",
			wantErr: "mentions only 2",
		},
		{
			name:    "size.konect",
			content: "% asym\n% 1 9999999999 9999999999\n1 2\n",
			wantErr: "mentions only 2",
		},
		{name: "deep.gml", content: "graph [" + strings.Repeat(" a [", 1e5), wantErr: "nested"},
		{name: "deep.dot", content: "digraph {" + strings.Repeat("{", 1e5), wantErr: "nested"},
		{
			name:    "deep.graphml",
			content: "<graphml>" + strings.Repeat("<a>", 1e5),
			wantErr: "nested",
		},
		{
			name:    "product.dot",
			content: "digraph { {" + many(5000) + "} -> {" + many(5000) + "} }",
			wantErr: "too many arcs",
		},
		{
			name: "entity.graphml",
			content: `<!DOCTYPE graphml [<!ENTITY e "x">]><graphml>` +
				`<graph><node id="&e;"/></graph></graphml>`,
			wantErr: "malformed",
		},
	})
}

func writeFile(t testing.TB, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestErrorsStartWithThePath(t *testing.T) {
	bad := writeFile(t, "bad.csv", []byte("from,to\nx,y\nz\n"))
	for path, want := range map[string]string{
		bad:               ": line 3: ",
		bad + ".absent":   ": ",
		filepath.Dir(bad): ": this is a folder",
	} {
		_, err := Read(path, Options{})
		if err == nil || !strings.HasPrefix(err.Error(), path+want) {
			t.Errorf("Read(%q) gave %v", path, err)
		}
	}
}

func TestStandardInput(t *testing.T) {
	f, err := os.Open(writeFile(t, "in", []byte("digraph { a -> b }")))
	if err != nil {
		t.Fatal(err)
	}
	defer func(old *os.File) {
		os.Stdin = old
		f.Close()
	}(os.Stdin)
	os.Stdin = f
	r, err := Read("-", Options{})
	if err != nil || r.Format != "dot" || render(&r.Network) != "a>b" {
		t.Errorf("got %v, %v", r, err)
	}
}

func TestSmallFiles(t *testing.T) {
	path := writeFile(t, "study.yaml", []byte(utf16LE("\ufeffname: Zoë\r\nseed: 1\r")))
	got, notices, err := ReadText(path)
	if err != nil || notices != nil || !bytes.Equal(got, []byte("name: Zoë\nseed: 1\n")) {
		t.Errorf("ReadText gave %q, %q, %v", got, notices, err)
	}
	for content, want := range map[string]string{
		"# degrees\n3\n\n 2 \n": `[{2 ["3"]} {4 ["2"]}]`,

		"out;in;\r\n1;0,5;\r\n;;\r\n\"a;b\";2\r\n": `[{1 ["out" "in"]} {2 ["1" "0,5"]} ` +
			`{4 ["a;b" "2"]}]`,
	} {
		listing, err := ReadRows(writeFile(t, "rows.csv", []byte(content)))
		var parts []string
		for _, r := range listing.Rows {
			parts = append(parts, fmt.Sprintf("{%d %q}", r.Line, r.Cells))
		}
		if got := fmt.Sprint(parts); err != nil || got != want {
			t.Errorf("ReadRows gave %s, %v; want %s", got, err, want)
		}
	}
}

func TestSmallFilesReportGuessedEncoding(t *testing.T) {
	path := writeFile(t, "cyrillic", []byte("a,1\n\xc6\xf3\xea,2\n"))
	want := []string{
		"Read 3 bytes (first on line 2) as Windows-1252, since the text is not UTF-8; " +
			"if names look wrong, save the file as UTF-8.",
	}
	if _, notices, err := ReadText(path); err != nil || !slices.Equal(notices, want) {
		t.Errorf("ReadText gave %q, %v", notices, err)
	}
	if listing, err := ReadRows(path); err != nil || !slices.Equal(listing.Notices, want) {
		t.Errorf("ReadRows gave %q, %v", listing.Notices, err)
	}
}

// TestPublicData reads public data sets, if they are present next to the checkout.
func TestPublicData(t *testing.T) {
	for _, folder := range []string{"../../../shared/data", "../../../shared/inputs"} {
		expected, err := os.ReadFile(filepath.Join(folder, "expected.tsv"))
		if err != nil {
			t.Skip("the public data is absent")
		}
		for _, line := range strings.Split(strings.TrimSpace(string(expected)), "\n")[1:] {
			file, want, _ := strings.Cut(strings.TrimSpace(line), "\t")
			got := "refused"
			r, err := Read(filepath.Join(folder, file), Options{})
			if err == nil {
				got = fmt.Sprintf("%d\t%d\t%d\t%s",
					len(r.Names), r.Edges(), len(r.Loops), strconv.FormatBool(r.Directed))
			}
			if got != want {
				t.Errorf("%s: got %q (%v), want %q", file, got, err, want)
			}
		}
	}
}

func TestDecompressionBomb(t *testing.T) {
	frame := zstdCompressed(strings.Repeat("\n", 1<<20))
	raw, err := text.Unpack(strings.NewReader(strings.Repeat(frame, 1000)))
	if err != nil {
		t.Fatal(err)
	}
	n, err := raw.Discard(500 << 20)
	if err == nil || !strings.Contains(err.Error(), "decompress it first") {
		t.Errorf("unpacked %d bytes: %v", n, err)
	}
}
