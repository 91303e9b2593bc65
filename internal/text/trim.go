package text

import (
	"bytes"
	"strings"
	"unicode"
)

// isPadding reports whether r is white space, or one of the invisible characters found in
// exported files and web pages: NUL, the DOS end-of-file mark and the zero-width space.
func isPadding(r rune) bool {
	return unicode.IsSpace(r) || r == 0 || r == 0x1a || r == '\u200b'
}

func isGraphic(c byte) bool { return c > ' ' && c < 0x7f }

// Trim removes white space and other invisible padding from both ends of b.
func Trim(b []byte) []byte {
	if len(b) == 0 || isGraphic(b[0]) && isGraphic(b[len(b)-1]) {
		return b
	}
	return bytes.TrimFunc(b, isPadding)
}

// TrimString is like Trim, but for a string.
func TrimString(s string) string {
	if s == "" || isGraphic(s[0]) && isGraphic(s[len(s)-1]) {
		return s
	}
	return strings.TrimFunc(s, isPadding)
}

// IsCodeFence reports whether a line is the code fence of text copied from Markdown.
func IsCodeFence(line []byte) bool {
	return len(line) >= 3 && string(line[:3]) == "```" && !bytes.ContainsAny(Trim(line), " \t,;")
}
