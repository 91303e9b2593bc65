package terminal

import "os"

// A style is the parameter of an ANSI escape sequence. Colour never carries information on its
// own: the text always says the same in words or signs.
type style string

const (
	normal style = ""
	bold   style = "1"
	faint  style = "2"
	red    style = "1;31"
	green  style = "1;32"
	yellow style = "1;33"
)

// useColour reports whether output may be coloured. columns is the terminal's width, or 0 if the
// output is not a terminal.
func useColour(columns int) bool {
	return columns > 0 && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
}

func (s style) apply(text string) string {
	if s == normal {
		return text
	}
	return "\x1b[" + string(s) + "m" + text + "\x1b[0m"
}
