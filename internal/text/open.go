// Package text opens, decompresses and decodes files, giving UTF-8 with \n line ends.
package text

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

const (
	// MaxLine is the maximum length of a line, in bytes.
	MaxLine = 16 << 20
	// headSize is the maximum number of bytes that Head returns.
	headSize = 64 << 10

	// A compressed file may expand to baseSizeLimit bytes plus maxRatio times its own size.
	baseSizeLimit = 256 << 20
	maxRatio      = 200
	maxWindow     = 128 << 20
)

// WithFile calls use with the decompressed content of a file, or of standard input if
// path is "-". It adds the path to any error.
func WithFile[T any](path string, use func(*bufio.Reader) (T, error)) (result T, err error) {
	defer func() {
		if err != nil {
			err = WithLocation(path, err)
		}
	}()
	f, err := open(path)
	if err != nil {
		return result, err
	}
	defer f.Close()
	raw, err := Decompress(f)
	if err != nil {
		return result, err
	}
	return use(raw)
}

// open returns errors without the path, which WithFile adds.
func open(path string) (io.ReadCloser, error) {
	if path == "-" {
		return io.NopCloser(os.Stdin), nil
	}
	f, err := os.Open(path)
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("%w: check the path and its permissions", e.Err)
	} else if err != nil {
		return nil, err
	}
	if info, err := f.Stat(); err == nil && info.IsDir() {
		f.Close()
		return nil, errors.New("this is a folder: name a file in it")
	}
	return f, nil
}

// Decompress returns the content of r, decompressed if it is gzip or zstd.
func Decompress(r io.Reader) (*bufio.Reader, error) {
	raw := bufio.NewReaderSize(&stickyErrorReader{r: r}, headSize)
	d := &decompressor{compressed: countingReader{r: raw}}
	var err error
	switch magic := Head(raw); {
	case bytes.HasPrefix(magic, []byte("\x1f\x8b")):
		d.r, err = gzip.NewReader(&d.compressed)
	case bytes.HasPrefix(magic, []byte("\x28\xb5\x2f\xfd")):
		// With a concurrency of one the decoder starts no goroutine and needs no Close.
		d.r, err = zstd.NewReader(&d.compressed,
			zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	default:
		return raw, nil
	}
	if err != nil {
		return nil, decompressionError(err)
	}
	return bufio.NewReaderSize(&stickyErrorReader{r: d}, headSize), nil
}

// Head returns up to the next 64 KiB of r without consuming them. The reader must come from this
// package, so that a read error is reported again by the next read.
func Head(r *bufio.Reader) []byte {
	head, _ := r.Peek(headSize)
	return head
}

// A stickyErrorReader keeps returning its first error, which bufio would report only once.
type stickyErrorReader struct {
	r   io.Reader
	err error
}

func (s *stickyErrorReader) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.r.Read(p)
	}
	return n, s.err
}

type countingReader struct {
	r io.Reader
	n int64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.n += int64(n)
	return n, err
}

// A decompressor reads decompressed data, and fails if the data expands too much.
type decompressor struct {
	r          io.Reader
	compressed countingReader
	size       int64
}

func (d *decompressor) Read(p []byte) (int, error) {
	n, err := d.r.Read(p)
	d.size += int64(n)
	if d.size > baseSizeLimit+maxRatio*d.compressed.n {
		return 0, fmt.Errorf(
			"it unpacks to more than %d times its size: if you trust it, decompress it first",
			maxRatio)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		err = decompressionError(err)
	}
	return n, err
}

func decompressionError(err error) error {
	return fmt.Errorf(
		"the compressed data is cut short or damaged (%w): copy or download the file again", err)
}
