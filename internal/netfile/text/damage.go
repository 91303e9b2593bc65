package text

import (
	"bytes"
	"errors"
	"io"

	"golang.org/x/text/encoding"
)

// maxZeros is the size of a disk's sector. A crash or an unfinished download leaves whole
// sectors of zero bytes, whereas programs that pad their text write fewer.
const maxZeros = 512

var (
	errZeros = errors.New("the file has a block of zero bytes, so it is damaged or incomplete: " +
		"copy or download it again")
	errHalfCharacter = errors.New("the file ends in the middle of a character, so it is cut " +
		"short: copy or download it again")
)

// A damageDetector passes encoded text on, and fails at the signs of damage that any text shows.
type damageDetector struct {
	r     io.Reader
	unit  int64 // the length of the text is a multiple of this
	size  int64
	zeros int // the zero bytes that came last
}

// unitSize returns the bytes that an ASCII letter takes in an encoding.
func unitSize(enc encoding.Encoding) int64 {
	one, err1 := enc.NewEncoder().String("a")
	two, err2 := enc.NewEncoder().String("aa")
	if err1 != nil || err2 != nil {
		return 1 // which rules nothing out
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
