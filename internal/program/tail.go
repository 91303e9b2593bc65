package program

import (
	"strings"
	"unicode"
)

const tailSize = 2048

// A tailBuffer keeps the end of a program's stderr. Read it only after the program exits.
type tailBuffer struct {
	kept      []byte
	truncated bool
}

func (t *tailBuffer) Write(b []byte) (int, error) {
	t.kept = append(t.kept, b...)
	if extra := len(t.kept) - tailSize; extra > 0 {
		t.kept = t.kept[:copy(t.kept, t.kept[extra:])]
		t.truncated = true
	}
	return len(b), nil
}

// errorSuffix returns the kept text, without control characters, for the end of an error.
func (t *tailBuffer) errorSuffix() string {
	text := strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return -1
		}
		return r
	}, string(t.kept)))
	if text == "" {
		return " (its stderr is empty)"
	}
	if t.truncated {
		text = "..." + text
	}
	return "\nits stderr ends:\n  " + strings.ReplaceAll(text, "\n", "\n  ")
}
