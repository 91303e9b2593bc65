package network

import (
	"errors"
	"io"

	"github.com/nullswarm/nullswarm/internal/text"
)

// A scanner reads one byte at a time, for the formats that are not based on lines. At the end of
// the input or after an error, the current byte is 0.
type scanner struct {
	r     *text.Reader
	c     byte // the current byte; a NUL in the file is read as a space
	line  int
	token []byte
	err   error
}

func newScanner(r *text.Reader) scanner {
	s := scanner{r: r, line: 1}
	s.advance()
	return s
}

func (s *scanner) advance() {
	if s.c == '\n' {
		s.line++
	}
	c, err := s.r.ReadByte()
	switch {
	case s.err != nil, errors.Is(err, io.EOF):
		c = 0
	case err != nil:
		s.err = err
		c = 0
	case c == 0:
		c = ' '
	}
	s.c = c
}

// peek returns the byte after the current one. It ignores a read error, which advance will get
// again.
func (s *scanner) peek() byte {
	if next, _ := s.r.Peek(1); len(next) == 1 {
		return next[0]
	}
	return 0
}

// consume adds the current byte to the token, and advances.
func (s *scanner) consume() {
	s.token = append(s.token, s.c)
	if len(s.token) > text.MaxLine {
		s.fail(s.line,
			"a word or string is longer than %d MiB: look for a quote that is not closed",
			text.MaxLine>>20)
	}
	s.advance()
}

func (s *scanner) skipLine() {
	for s.c != 0 && s.c != '\n' {
		s.advance()
	}
}

// fail records an error and ends the input, unless there is an earlier error.
func (s *scanner) fail(line int, format string, args ...any) {
	s.setError(text.Errorf(line, format, args...))
}

// setError is like fail, but takes an error, and does nothing if it is nil.
func (s *scanner) setError(err error) {
	if err != nil && s.err == nil {
		s.err = err
		s.c = 0
	}
}
