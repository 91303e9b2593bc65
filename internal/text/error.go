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

// Errorf returns an error about the given line. WithLocation adds the line number to the message.
func Errorf(line int, format string, args ...any) error {
	return &lineError{line, fmt.Errorf(format, args...)}
}

// WithLocation prefixes err with the path, and with the line number if err has one.
func WithLocation(path string, err error) error {
	if path == "-" {
		path = "standard input"
	}
	if e, ok := errors.AsType[*lineError](err); ok {
		return fmt.Errorf("%s: line %d: %w", path, e.line, err)
	}
	return fmt.Errorf("%s: %w", path, err)
}

// Quote quotes a user's text for a message. It shortens long text, and escapes the characters
// that could affect a terminal.
func Quote[T string | []byte](s T) string { return ExcerptOf(s).String() }

// An Excerpt is a user's text as a value of a notice. It is quoted in a sentence, and is a plain
// string in JSON.
type Excerpt string

// ExcerptOf returns s, shortened if it is long.
func ExcerptOf[T string | []byte](s T) Excerpt {
	const maxRunes = 60
	if runes := []rune(string(s[:min(len(s), 4*maxRunes+4)])); len(runes) > maxRunes {
		return Excerpt(string(runes[:maxRunes]) + "…")
	}
	return Excerpt(s)
}

func (e Excerpt) String() string { return strconv.Quote(string(e)) }

// A Tally counts occurrences of one kind, and records the first line that has one.
type Tally struct{ Count, Line int }

// Add counts one occurrence on the given line.
func (t *Tally) Add(line int) {
	if t.Count == 0 || line < t.Line {
		t.Line = line
	}
	t.Count++
}

// Of returns the tally with a singular noun for what it counts.
func (t Tally) Of(noun string) Occurrences { return Occurrences{t.Count, t.Line, noun} }

// Occurrences are a tally as a value of a notice.
type Occurrences struct {
	Count     int `json:"count"`
	FirstLine int `json:"first_line"`
	noun      string
}

// String returns a phrase such as "3 rows (first on line 7)".
func (o Occurrences) String() string {
	if o.Count == 1 {
		return fmt.Sprintf("1 %s (line %d)", o.noun, o.FirstLine)
	}
	return fmt.Sprintf("%d %ss (first on line %d)", o.Count, o.noun, o.FirstLine)
}
