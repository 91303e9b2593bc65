package terminal

import (
	"strings"

	runewidth "golang.org/x/text/width"
)

const screenColumns = 79 // some terminals wrap a line that touches the 80th

// A line has one style, and no control character.
type line struct {
	style style
	text  string
}

func render(lines []line, colour bool) string {
	var text strings.Builder
	for _, l := range lines {
		if colour {
			l.text = l.style.paint(l.text)
		}
		text.WriteString(l.text + "\n")
	}
	return text.String()
}

// oneLine makes users' text safe, and puts it on a line.
func oneLine(text string) string { return strings.Join(strings.Fields(Plain(text)), " ") }

// cells returns the columns that a text takes.
func cells(text string) (n int) {
	for _, r := range text {
		if kind := runewidth.LookupRune(r).Kind(); kind == runewidth.EastAsianWide || kind == runewidth.EastAsianFullwidth {
			n++
		}
		n++
	}
	return n
}

// clip cuts the middle out of a text that is too wide.
func clip(text string, columns int) string {
	if text = oneLine(text); cells(text) <= columns {
		return text
	}
	letters := []rune(text)
	for keep := min(max(columns-1, 0), len(letters)); ; keep-- {
		if short := string(letters[:(keep+1)/2]) + "…" + string(letters[len(letters)-keep/2:]); cells(short) <= columns || keep <= 0 {
			return short
		}
	}
}

// wrap fills at most so many lines, indenting all but the first. Of a longer
// text it keeps the start and the end, which is where remedies are.
func wrap(s style, text string, most int) (lines []line) {
	const indent = "  "
	for word := range strings.FieldsSeq(Plain(text)) {
		word = clip(word, screenColumns-2*len(indent))
		switch last := len(lines) - 1; {
		case last < 0:
			lines = []line{{s, word}}
		case cells(lines[last].text)+1+cells(word) <= screenColumns-len(indent):
			lines[last].text += " " + word
		default:
			lines = append(lines, line{s, indent + word})
		}
	}
	if len(lines) > most {
		lines = append(lines[:most/2], lines[len(lines)-(most+1)/2:]...)
		lines[most/2].text = indent + "… " + strings.TrimPrefix(lines[most/2].text, indent)
	}
	return lines
}
