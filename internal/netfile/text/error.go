package text

import (
	"errors"
	"fmt"
	"strconv"
)

type lineError struct {
	line int
	err  error
}

func (e *lineError) Error() string { return e.err.Error() }
func (e *lineError) Unwrap() error { return e.err }

// Errorf returns an error about a line, whose number Locate prints.
func Errorf(line int, format string, args ...any) error {
	return &lineError{line, fmt.Errorf(format, args...)}
}

// Locate puts the path, and the line if err has one, in front of err.
func Locate(path string, err error) error {
	if path == "-" {
		path = "standard input"
	}
	if e, ok := errors.AsType[*lineError](err); ok {
		return fmt.Errorf("%s: line %d: %w", path, e.line, err)
	}
	return fmt.Errorf("%s: %w", path, err)
}

// Quote shows a user's text in a message: short, and harmless to a terminal.
func Quote[T string | []byte](s T) string {
	const most = 60
	if runes := []rune(string(s[:min(len(s), 4*most+4)])); len(runes) > most {
		return strconv.Quote(string(runes[:most]) + "…")
	}
	return strconv.Quote(string(s))
}

// A Tally counts things of one kind and remembers where the first was.
type Tally struct{ Count, Line int }

// Add counts one thing on the given line.
func (t *Tally) Add(line int) {
	if t.Count == 0 || line < t.Line {
		t.Line = line
	}
	t.Count++
}

// Of describes the tally with a noun: "3 rows (first on line 7)".
func (t Tally) Of(noun string) string {
	if t.Count == 1 {
		return fmt.Sprintf("1 %s (line %d)", noun, t.Line)
	}
	return fmt.Sprintf("%d %ss (first on line %d)", t.Count, noun, t.Line)
}
