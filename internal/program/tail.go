package program

import (
	"strings"
	"unicode"
)

const tailSize = 2048

// A tail keeps the end of a program's stderr. Read it only after the exit.
type tail struct {
	kept []byte
	cut  bool
}

func (t *tail) Write(b []byte) (int, error) {
	t.kept = append(t.kept, b...)
	if extra := len(t.kept) - tailSize; extra > 0 {
		t.kept, t.cut = t.kept[:copy(t.kept, t.kept[extra:])], true
	}
	return len(b), nil
}

// report returns text to end an error with, free of terminal control codes.
func (t *tail) report() string {
	text := strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return -1
		}
		return r
	}, string(t.kept)))
	if text == "" {
		return " (its stderr is empty)"
	}
	if t.cut {
		text = "..." + text
	}
	return "\nits stderr ends:\n  " + strings.ReplaceAll(text, "\n", "\n  ")
}
