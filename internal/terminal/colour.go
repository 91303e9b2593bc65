package terminal

import "os"

// A style is the parameter of an ANSI sequence. Words and signs always say what a colour does.
type style string

const (
	normal style = ""
	bold   style = "1"
	faint  style = "2"
	red    style = "1;31"
	green  style = "1;32"
	yellow style = "1;33"
)

// coloured reports whether output of that width, 0 off a terminal, may have colour.
func coloured(columns int) bool {
	return columns > 0 && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
}

func (s style) paint(text string) string {
	if s == normal {
		return text
	}
	return "\x1b[" + string(s) + "m" + text + "\x1b[0m"
}
