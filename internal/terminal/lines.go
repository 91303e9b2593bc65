package terminal

import (
	"cmp"
	"strings"

	runewidth "golang.org/x/text/width"
)

// These bound the width of the output. Output that does not go to a terminal has the default.
const (
	minColumns     = 40
	defaultColumns = 80
	maxColumns     = 100 // longer lines are hard to follow
)

// A lineWidth is the maximum number of columns in a line.
type lineWidth int

// lineWidthFor returns the line width for a terminal with the given number of columns, which is 0
// if there is no terminal. It leaves the last column free, because some terminals wrap a line
// that reaches it.
func lineWidthFor(columns int) lineWidth {
	return lineWidth(min(max(cmp.Or(columns, defaultColumns), minColumns), maxColumns) - 1)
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
			l.text = l.style.apply(l.text)
		}
		text.WriteString(l.text + "\n")
	}
	return text.String()
}

// oneLine replaces the control characters in a user's text and joins its lines.
func oneLine(text string) string { return strings.Join(strings.Fields(Sanitise(text)), " ") }

// displayWidth returns the number of terminal columns that text occupies.
func displayWidth(text string) (n int) {
	for _, r := range text {
		kind := runewidth.LookupRune(r).Kind()
		if kind == runewidth.EastAsianWide || kind == runewidth.EastAsianFullwidth {
			n++
		}
		n++
	}
	return n
}

// truncate puts text on one line and, if it is too wide, replaces its middle with an ellipsis.
func truncate(text string, columns int) string {
	text = oneLine(text)
	if displayWidth(text) <= columns {
		return text
	}
	letters := []rune(text)
	for keep := min(max(columns-1, 0), len(letters)); ; keep-- {
		short := string(letters[:(keep+1)/2]) + "…" + string(letters[len(letters)-keep/2:])
		if displayWidth(short) <= columns || keep <= 0 {
			return short
		}
	}
}

// row returns a table row with name on the left and the other cells aligned to the right.
func (w lineWidth) row(s style, name, others string) line {
	room := w.nameWidth(others)
	name = truncate(name, room)
	return line{s, "  " + name + strings.Repeat(" ", max(room-displayWidth(name), 0)) + others}
}

// nameWidth returns the number of columns that a row has left for its name.
func (w lineWidth) nameWidth(others string) int { return int(w) - 2 - displayWidth(others) }

// wrap breaks text into at most maxLines lines, and indents all but the first. The limit grows in
// proportion if lines are narrower than the default. A longer text loses its middle, because a
// remedy usually comes at the end.
func (w lineWidth) wrap(s style, text string, maxLines int) (lines []line) {
	const indent = "  "
	maxLines = max(maxLines, maxLines*defaultColumns/int(w+1))
	for word := range strings.FieldsSeq(Sanitise(text)) {
		word = truncate(word, int(w)-2*len(indent))
		switch last := len(lines) - 1; {
		case last < 0:
			lines = []line{{s, word}}
		case displayWidth(lines[last].text)+1+displayWidth(word) <= int(w)-len(indent):
			lines[last].text += " " + word
		default:
			lines = append(lines, line{s, indent + word})
		}
	}
	if len(lines) > maxLines {
		lines = append(lines[:maxLines/2], lines[len(lines)-(maxLines+1)/2:]...)
		lines[maxLines/2].text = indent + "… " + strings.TrimPrefix(lines[maxLines/2].text, indent)
	}
	return lines
}
