package netfile

import (
	"errors"
	"io"

	"github.com/nullswarm/nullswarm/internal/netfile/text"
)

// A scanner hands out the bytes of a format that pays no heed to lines. After
// the end or an error it yields 0.
type scanner struct {
	r     *text.Reader
	c     byte // the current byte; a NUL in the file is a space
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
		s.err, c = err, 0
	case c == 0:
		c = ' '
	}
	s.c = c
}

// peek returns the byte after the current one. A read error comes again in advance.
func (s *scanner) peek() byte {
	if next, _ := s.r.Peek(1); len(next) == 1 {
		return next[0]
	}
	return 0
}

// keep adds the current byte to the token, and advances.
func (s *scanner) keep() {
	if s.token = append(s.token, s.c); len(s.token) > text.MaxLine {
		s.fail(s.line, "a word or string is longer than %d MiB: look for a quote that is not closed", text.MaxLine>>20)
	}
	s.advance()
}

func (s *scanner) skipLine() {
	for s.c != 0 && s.c != '\n' {
		s.advance()
	}
}

// fail records the first error, and ends the input.
func (s *scanner) fail(line int, format string, args ...any) {
	s.check(text.Errorf(line, format, args...))
}

func (s *scanner) check(err error) {
	if err != nil && s.err == nil {
		s.err, s.c = err, 0
	}
}
