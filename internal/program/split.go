package program

import (
	"fmt"
	"strings"
	"unicode"
)

// Split turns a command into its words. Single or double quotes keep spaces
// within a word; nothing else is special, so Windows paths need no escapes.
func Split(command string) (argv []string, err error) {
	var word strings.Builder
	var quote rune
	inWord := false
	for _, r := range command + " " {
		switch {
		case quote != 0 && r == quote:
			quote = 0
		case quote == 0 && (r == '\'' || r == '"'):
			quote = r
			inWord = true
		case quote != 0 || !unicode.IsSpace(r):
			word.WriteRune(r)
			inWord = true
		case inWord:
			argv = append(argv, word.String())
			inWord = false
			word.Reset()
		}
	}
	if quote != 0 {
		return nil, fmt.Errorf("the command %q lacks a closing %c", command, quote)
	}
	if len(argv) == 0 {
		return nil, errNoCommand
	}
	return argv, nil
}
