package terminal

import (
	"cmp"
	"strings"

	runewidth "golang.org/x/text/width"
)

// Widths of a terminal. Output that goes elsewhere has the usual one.
const (
	leastColumns = 40
	usualColumns = 80
	mostColumns  = 100 // longer lines are hard to follow
)

// A margin is the most columns that a line may take.
type margin int

// marginOf takes a terminal's width, or 0. Some terminals wrap a line that touches their last column.
func marginOf(columns int) margin {
	return margin(min(max(cmp.Or(columns, usualColumns), leastColumns), mostColumns) - 1)
}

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

// row fills a line with a name, and the other cells at its right.
func (m margin) row(s style, name, others string) line {
	room := m.nameRoom(others)
	name = clip(name, room)
	return line{s, "  " + name + strings.Repeat(" ", max(room-cells(name), 0)) + others}
}

func (m margin) nameRoom(others string) int { return int(m) - 2 - cells(others) }

// wrap fills at most so many lines, or more if they are narrower than usual, and
// indents all but the first. Of a longer text it keeps the start and the end,
// which is where remedies are.
func (m margin) wrap(s style, text string, most int) (lines []line) {
	const indent = "  "
	most = max(most, most*usualColumns/int(m+1))
	for word := range strings.FieldsSeq(Plain(text)) {
		word = clip(word, int(m)-2*len(indent))
		switch last := len(lines) - 1; {
		case last < 0:
			lines = []line{{s, word}}
		case cells(lines[last].text)+1+cells(word) <= int(m)-len(indent):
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
