package text

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// A Reader yields valid UTF-8 with \n line ends and no byte-order mark.
type Reader struct {
	*bufio.Reader
	// Line is the number of the line that NextLine last returned.
	Line  int
	long  []byte
	clean cleaner
}

// Decode reads raw, from Unpack, as text. A byte-order mark settles the
// encoding; then the given name, if any; then an XML declaration. Otherwise the
// text is UTF-8, and bytes that cannot be are Windows-1252.
func Decode(raw *bufio.Reader, name string) (*Reader, error) {
	head := Head(raw)
	for _, f := range foreign {
		if bytes.HasPrefix(head, []byte(f.magic)) {
			return nil, errors.New(f.advice)
		}
	}
	if bzip2Magic.Match(head) {
		return nil, errors.New("this is a bzip2 file: decompress it first")
	}
	enc, err := chooseEncoding(head, name)
	if err != nil {
		return nil, err
	}
	r := &Reader{clean: cleaner{strict: name != ""}}
	var src io.Reader = &damageDetector{r: raw, unit: unitSize(enc)}
	if enc != unicode.UTF8 {
		src = enc.NewDecoder().Reader(src)
	}
	r.Reader = bufio.NewReaderSize(&sticky{r: transform.NewReader(src, &r.clean)}, headSize)
	if isBinary(Head(r.Reader)) {
		return nil, errors.New("this is not a text file: export the data as CSV, or name its encoding with --encoding")
	}
	return r, nil
}

var foreign = []struct{ magic, advice string }{
	{"\xd0\xcf\x11\xe0", "this is an old or password-protected Office file: save it as .xlsx without a password, or as CSV"},
	{"PK\x03\x04", "this is a zip archive or a workbook, where text is needed: unpack it, or save it as text"},
	{"\xfd7zXZ", "this is an xz file: decompress it first"},
	{"\x1f\x8b", "this file is compressed twice: decompress it first"},
	{"%PDF-", "this is a PDF document: export the data as CSV"},
	{`{\rtf`, "this is a rich text document: save it as plain text"},
	{"version https://git-lfs", "this is a Git LFS pointer: fetch the file itself with git lfs pull"},
}

var bzip2Magic = regexp.MustCompile(`^BZh[1-9]1AY`)

var xmlEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)`)

func chooseEncoding(head []byte, name string) (encoding.Encoding, error) {
	var named encoding.Encoding
	if name != "" {
		var err error
		if named, err = htmlindex.Get(strings.Replace(strings.ToLower(name), "latin-", "latin", 1)); err != nil {
			return nil, fmt.Errorf("--encoding %s is unknown: use a name such as utf-8, utf-16le, windows-1252, shift_jis or gbk", Quote(name))
		}
	}
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case starts("\xef\xbb\xbf"):
		return unicode.UTF8, nil
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), nil
	case starts("\xff\xfe"), starts("\xfe\xff"):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), nil
	case named != nil:
		return named, nil
	}
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(head)/4 && zeros[0] <= zeros[1]/8:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), nil
	case zeros[0] > len(head)/4 && zeros[1] <= zeros[0]/8:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), nil
	}
	// A declaration that is legible as single bytes is wrong if it says UTF-16.
	if m := xmlEncoding.FindSubmatch(head); m != nil && !bytes.HasPrefix(bytes.ToLower(m[1]), []byte("utf")) {
		return chooseEncoding(nil, string(m[1]))
	}
	return unicode.UTF8, nil
}

// isBinary allows a few control characters: exports leave NULs and colour codes.
func isBinary(head []byte) bool {
	controls := 0
	for _, c := range head {
		if c < '\t' || c > '\r' && c < 0x1a {
			controls++
		}
	}
	return controls > 4+len(head)/20
}

// NextLine returns the next line without its end, valid until the next read,
// or io.EOF.
func (r *Reader) NextLine() ([]byte, error) {
	line, err := r.ReadSlice('\n')
	if err == nil {
		r.Line++
		return line[:len(line)-1], nil
	}
	r.long = append(r.long[:0], line...)
	for errors.Is(err, bufio.ErrBufferFull) {
		line, err = r.ReadSlice('\n')
		if r.long = append(r.long, line...); len(r.long) > MaxLine {
			return nil, Errorf(r.Line+1, "the line is longer than %d MiB: check the file's format and line ends", MaxLine>>20)
		}
	}
	if err != nil && (!errors.Is(err, io.EOF) || len(r.long) == 0) {
		return nil, err
	}
	r.Line++
	return bytes.TrimSuffix(r.long, []byte("\n")), nil
}

// Notices reports the bytes so far that were taken as Windows-1252, with what
// to do if that was wrong.
func (r *Reader) Notices(remedy string) []string {
	if r.clean.guessed.Count == 0 {
		return nil
	}
	return []string{fmt.Sprintf("Read %s as Windows-1252, since the text is not UTF-8; if names look wrong, %s.", r.clean.guessed.Of("byte"), remedy)}
}

// cleaner is the transform.Transformer that keeps Reader's promise.
type cleaner struct {
	transform.NopResetter
	strict  bool // refuse bytes that are not UTF-8
	afterCR bool
	lines   int
	guessed Tally
}

func (c *cleaner) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	for nSrc < len(src) {
		if len(dst)-nDst < utf8.UTFMax {
			return nDst, nSrc, transform.ErrShortDst
		}
		if n := plainPrefix(src[nSrc:min(len(src), nSrc+len(dst)-nDst)]); n > 0 {
			run := src[nSrc : nSrc+n]
			if c.afterCR && run[0] == '\n' {
				run = run[1:]
			}
			c.afterCR = false
			c.lines += bytes.Count(run, []byte("\n"))
			nDst, nSrc = nDst+copy(dst[nDst:], run), nSrc+n
			continue
		}
		if !atEOF && !utf8.FullRune(src[nSrc:]) {
			return nDst, nSrc, transform.ErrShortSrc
		}
		r, size := utf8.DecodeRune(src[nSrc:])
		c.afterCR = r == '\r'
		switch {
		case r == '\r':
			r = '\n'
			c.lines++
		case r == utf8.RuneError && size == 1:
			if c.strict {
				return nDst, nSrc, Errorf(c.lines+1, "the text is not UTF-8: give its true encoding with --encoding")
			}
			r = charmap.Windows1252.DecodeByte(src[nSrc])
			c.guessed.Add(c.lines + 1)
		}
		if nSrc += size; r != '\ufeff' {
			nDst += utf8.EncodeRune(dst[nDst:], r)
		}
	}
	return nDst, nSrc, nil
}

// plainPrefix counts the leading ASCII bytes other than \r.
func plainPrefix(b []byte) int {
	for i, c := range b {
		if c >= utf8.RuneSelf || c == '\r' {
			return i
		}
	}
	return len(b)
}
