package text

import (
	"bytes"
	"errors"
	"io"

	"golang.org/x/text/encoding"
)

// maxZeros is the size of a disk sector. A crash or an unfinished download leaves whole sectors
// of zero bytes, whereas programs that pad their text write fewer.
const maxZeros = 512

var (
	errZeros = errors.New("the file has a block of zero bytes, so it is damaged or incomplete: " +
		"copy or download it again")
	errHalfCharacter = errors.New("the file ends in the middle of a character, so it is cut " +
		"short: copy or download it again")
)

// A damageDetector reads text that is not yet decoded. It fails at two signs of damage that do
// not depend on the format: a long run of zero bytes, and an incomplete last code unit.
type damageDetector struct {
	r     io.Reader
	unit  int64 // bytes in a code unit; the length of the text must be a multiple of it
	size  int64 // bytes read so far
	zeros int   // length of the current run of zero bytes
}

// unitSize returns the number of bytes that an ASCII letter takes in an encoding.
func unitSize(enc encoding.Encoding) int64 {
	one, err1 := enc.NewEncoder().String("a")
	two, err2 := enc.NewEncoder().String("aa")
	if err1 != nil || err2 != nil {
		return 1 // accept text of any length
	}
	return int64(max(len(two)-len(one), 1)) // the difference leaves out a byte-order mark
}

func (d *damageDetector) Read(p []byte) (int, error) {
	n, err := d.r.Read(p)
	d.size += int64(n)
	for rest := p[:n]; len(rest) > 0; {
		text := bytes.TrimLeft(rest, "\x00")
		d.zeros += len(rest) - len(text)
		if d.zeros >= maxZeros {
			return n, errZeros
		}
		if len(text) > 0 {
			d.zeros = 0
		}
		next := bytes.IndexByte(text, 0)
		if next < 0 {
			break
		}
		rest = text[next:]
	}
	if errors.Is(err, io.EOF) && d.size%d.unit != 0 {
		err = errHalfCharacter
	}
	return n, err
}
