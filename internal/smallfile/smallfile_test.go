package smallfile

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/nullswarm/nullswarm/internal/notice"
)

func writeFile(t *testing.T, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestSmallFiles(t *testing.T) {
	utf16 := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder()
	content, err := utf16.Bytes([]byte("name: Zoë\r\nseed: 1\r"))
	if err != nil {
		t.Fatal(err)
	}
	path := writeFile(t, "study.yaml", content)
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
	_, notices, err := ReadText(path)
	if err != nil || !slices.Equal(notice.Sentences(notices), want) {
		t.Errorf("ReadText gave %q, %v", notices, err)
	}
	listing, err := ReadRows(path)
	if err != nil || !slices.Equal(notice.Sentences(listing.Notices), want) {
		t.Errorf("ReadRows gave %q, %v", listing.Notices, err)
	}
}
