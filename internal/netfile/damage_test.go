package netfile

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/nullswarm/nullswarm/internal/netfile/text"
)

const (
	sheetPart   = "xl/worksheets/sheet1.xml"
	stringsPart = "xl/sharedStrings.xml"
)

// workbookParts returns a workbook of the arcs a>b, b>c and c>d, beside a sheet of notes.
func workbookParts() map[string]string {
	const schemas = "http://schemas.openxmlformats.org"
	relationships := func(kind string, targets ...string) (xml string) {
		for i, target := range targets {
			xml += fmt.Sprintf(`<Relationship Id="r%d" Target=%q `+
				`Type="%s/officeDocument/2006/relationships/%s"/>`, i+1, target, schemas, kind)
		}
		return `<Relationships xmlns="` + schemas + `/package/2006/relationships">` + xml +
			`</Relationships>`
	}
	sheet := func(arcs ...[2]int) (xml string) {
		for i, arc := range arcs {
			xml += fmt.Sprintf(`<row r="%[1]d"><c r="A%[1]d" t="s"><v>%d</v></c>`+
				`<c r="B%[1]d" t="s"><v>%[3]d</v></c></row>`, i+1, arc[0], arc[1])
		}
		return "<worksheet><sheetData>" + xml + "</sheetData></worksheet>"
	}
	names := strings.Join(strings.Fields("a b c d from to"), "</t></si><si><t>")
	return map[string]string{
		"[Content_Types].xml": `<Types xmlns="` + schemas + `/package/2006/content-types"/>`,
		"_rels/.rels":         relationships("officeDocument", "xl/workbook.xml"),
		"xl/_rels/workbook.xml.rels": relationships("worksheet",
			"worksheets/sheet1.xml", "/xl/worksheets/sheet2.xml"),
		"xl/workbook.xml": `<workbook xmlns="` + schemas + `/spreadsheetml/2006/main" xmlns:r="` +
			schemas + `/officeDocument/2006/relationships"><sheets>` +
			`<sheet name="S" sheetId="1" r:id="r1"/><sheet name="Notes" sheetId="2" r:id="r2"/>` +
			`</sheets></workbook>`,
		stringsPart: `<sst xmlns="` + schemas + `/spreadsheetml/2006/main"><si><t>` + names +
			`</t></si></sst>`,
		sheetPart:                  sheet([2]int{4, 5}, [2]int{0, 1}, [2]int{1, 2}, [2]int{2, 3}),
		"xl/worksheets/sheet2.xml": sheet([2]int{3, 0}),
	}
}

func zipped(t *testing.T, parts map[string]string) string {
	t.Helper()
	var out strings.Builder
	archive := zip.NewWriter(&out)
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		w, err := archive.Create(name)
		if err == nil {
			_, err = io.WriteString(w, parts[name])
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// checkDamage requires that whole is read, and that each damaged file is refused or gives the
// same network.
func checkDamage(t *testing.T, whole string, damaged []string) {
	t.Helper()
	want, err := readString("whole", whole, Options{})
	if err != nil || want.Edges() == 0 {
		t.Fatalf("the whole file gave %v, %v", want, err)
	}
	for i, content := range damaged {
		r, err := readString("damaged", content, Options{})
		if err == nil && !same(&r.Network, &want.Network) {
			t.Fatalf("damaged file %d was read as %.200q", i, render(&r.Network))
		}
	}
}

// cuts returns every start of content that has at least least bytes.
func cuts(content string, least int) (starts []string) {
	for n := least; n < len(content); n++ {
		starts = append(starts, content[:n])
	}
	return starts
}

// flips returns content with one bit changed, for every byte from the first given.
func flips(content string, first int) (changed []string) {
	for i := first; i < len(content); i++ {
		data := []byte(content)
		data[i] ^= 1 << (i % 8)
		changed = append(changed, string(data))
	}
	return changed
}

func TestADamagedArchiveIsNeverAnotherNetwork(t *testing.T) {
	var arcs strings.Builder
	for i := range 300 {
		fmt.Fprintf(&arcs, "g%d\th%d\n", i/5, i*i%997)
	}
	for name, whole := range map[string]string{
		"gzip": gzipped(arcs.String()), "zstd": zstdPacked(arcs.String()),
		"xlsx": zipped(t, workbookParts()),
	} {
		t.Run(name, func(t *testing.T) {
			checkDamage(t, whole, append(cuts(whole, 1), flips(whole, 0)...))
		})
	}
}

func TestACutOrMissingPartOfAWorkbookIsNeverAnotherNetwork(t *testing.T) {
	for name, content := range workbookParts() {
		t.Run(name, func(t *testing.T) {
			parts := workbookParts()
			delete(parts, name)
			damaged := []string{zipped(t, parts)}
			for _, start := range cuts(content, 0) {
				parts[name] = start
				damaged = append(damaged, zipped(t, parts))
			}
			checkDamage(t, zipped(t, workbookParts()), damaged)
		})
	}
}

func TestFaultsWithinAWorkbookAreNamed(t *testing.T) {
	changed := func(part, from, to string) string {
		parts := workbookParts()
		parts[part] = strings.Replace(parts[part], from, to, 1)
		return zipped(t, parts)
	}
	const row3, cellB3 = `<row r="3">`, `r="B3"`
	check(t, []example{
		{name: "whole", content: changed(sheetPart, "", ""), want: "a>b b>c c>d"},
		{name: "control", content: changed(sheetPart, row3, "\x0b"+row3), refusal: "illegal char"},
		{name: "row twice", content: changed(sheetPart, row3, `<row r="2">`), refusal: "follows row 2"},
		{name: "cell twice", content: changed(sheetPart, cellB3, `r="A3"`), refusal: "out of place"},
		{name: "style", content: changed(sheetPart, cellB3, `s=""`), refusal: "has the style"},
		{name: "no number", content: changed(sheetPart, "<v>3<", "<v>x<"), refusal: `string "x"`},
		{name: "lost string", content: changed(stringsPart, "<si><t>a</t></si>", ""), refusal: "has 5"},
		{
			name: "two lists", content: changed(sheetPart, row3, "</sheetData><sheetData>"+row3),
			refusal: "two lists",
		},
		{
			name: "bad name", content: changed("xl/workbook.xml", `name="S"`, `name="S?"`),
			refusal: "rename it",
		},
	})
}

func TestACutOffDocumentIsNeverAnotherNetwork(t *testing.T) {
	// A start too short to hold the format's mark is some other kind of file.
	for _, file := range [][2]string{
		{"graph [", " directed 1 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]\n"},
		{"digraph {\n", "a -> b /* c */\n\"b\" -> <cd>\n}\n"},
		{"<graphml>", `<graph><node id="a"/><node id="b"/><edge source="a" target="b"/></graph></graphml>`},
		{"<gexf>", `<graph><node id="a"/><node id="b"/><edge source="a" target="b"/></graph></gexf>`},
		{"%%MatrixMarket", " matrix coordinate real general\n12 12 2\n1 2 1\n3 12 1\n"},
	} {
		whole := file[0] + file[1]
		t.Run(file[0], func(t *testing.T) { checkDamage(t, whole, cuts(whole, len(file[0]))) })
	}
}

func TestSignsOfDamageInText(t *testing.T) {
	long, zeros := strings.Repeat("a b\n", 20000), strings.Repeat("\x00", 4096)
	wide := utf16LE("\ufeffa b\nb cd")
	check(t, []example{
		{name: "vertices.net", content: "*Vertices 3\n1 a\n2 b\n", refusal: "after 2 of its 3"},
		{name: "no links.net", content: "*Vertices 1\n1 a\n", want: "a", notice: "complete"},
		{name: "zeros at the end", content: long + zeros, refusal: "zero bytes"},
		{name: "zeros within", content: long + zeros + "b c\n", refusal: "zero bytes"},
		{name: "padding", content: long + zeros[:100], want: "a>b"},
		{name: "half a character", content: wide[:len(wide)-1], refusal: "middle of a character"},
		{name: "bzip2", content: "BZh11AY&SY a", refusal: "bzip2"},
	})
}

func TestAReadErrorIsNeverTheEndOfTheFile(t *testing.T) {
	examples := slices.Concat(edgeListExamples, matrixExamples)
	for _, p := range parsers {
		examples = append(examples, formatExamples[p.format]...)
	}
	for _, e := range examples {
		for _, start := range []string{e.content[:len(e.content)/2], e.content} {
			failing := iotest.ErrReader(errors.New("input/output error"))
			raw, err := text.Unpack(io.MultiReader(strings.NewReader(start), failing))
			if err == nil {
				_, err = read(raw, e.name, e.options)
			}
			if err == nil {
				t.Errorf("%s: the error after %d bytes was dropped", e.name, len(start))
			}
		}
	}
}
