package network

import (
	"fmt"
	"html"
	"regexp"
	"strconv"
	"strings"
)

// GML and Pajek write special characters as HTML entities.
var (
	entity = regexp.MustCompile(`&(#\d{1,7}|#[xX][[:xdigit:]]{1,6}|[A-Za-z][A-Za-z\d]{1,7});`)

	leadingEntity = regexp.MustCompile("^" + entity.String())
)

func unescape(s string) string {
	if !strings.Contains(s, "&") {
		return s
	}
	return entity.ReplaceAllStringFunc(s, func(e string) string {
		// html.UnescapeString would read some decimal codes as Windows-1252.
		if code, err := strconv.Atoi(strings.TrimPrefix(e[:len(e)-1], "&#")); err == nil {
			return string(rune(code))
		}
		// It would also decode the "&not" in "&notes;", leaving the rest.
		if plain := html.UnescapeString(e); !strings.HasSuffix(plain, ";") {
			return plain
		}
		return e
	})
}

// escape replaces with entities the characters of s for which needsEscape is true, and any & that
// unescape would misread.
func escape(s string, needsEscape func(rune) bool) string {
	var b strings.Builder
	for i, r := range s {
		switch {
		case r == '&' && (needsEscape(r) || leadingEntity.MatchString(s[i:])):
			b.WriteString("&amp;")
		case needsEscape(r):
			fmt.Fprintf(&b, "&#%d;", r)
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}
