package network

import (
	"bufio"
	"io"
	"strconv"
)

// An output is a buffered writer whose writes need not be checked. It keeps the first error,
// which err and Flush return.
type output struct{ *bufio.Writer }

func newOutput(w io.Writer) output { return output{bufio.NewWriterSize(w, 256<<10)} }

func (w output) put(parts ...string) {
	for _, part := range parts {
		_, _ = w.WriteString(part)
	}
}

func (w output) putBytes(b []byte) { _, _ = w.Write(b) }

// putPair writes two numbers with fixed text around them. It is several times faster than fmt.
func (w output) putPair(before string, u int, between string, v int, after string) {
	b := strconv.AppendInt(append(w.AvailableBuffer(), before...), int64(u), 10)
	b = strconv.AppendInt(append(b, between...), int64(v), 10)
	w.putBytes(append(b, after...))
}

func (w output) err() error {
	_, err := w.Write(nil)
	return err
}
