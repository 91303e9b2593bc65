// Package text turns files as people save them into UTF-8 with \n line ends.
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
	// MaxLine is the length of the longest line, in bytes.
	MaxLine = 16 << 20
	// headSize is how many bytes Head can see.
	headSize = 64 << 10

	// A compressed file may unpack to freeUnpacked bytes plus maxRatio times its size.
	freeUnpacked = 256 << 20
	maxRatio     = 200
	maxWindow    = 128 << 20
)

// Open opens a file, or standard input for "-". Its errors leave the path to Locate.
func Open(path string) (io.ReadCloser, error) {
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

// Unpack returns the content of r, decompressed if it is gzip or zstd.
func Unpack(r io.Reader) (*bufio.Reader, error) {
	raw := bufio.NewReaderSize(&sticky{r: r}, headSize)
	u := &unpacker{packed: counter{r: raw}}
	var err error
	switch magic := Head(raw); {
	case bytes.HasPrefix(magic, []byte("\x1f\x8b")):
		u.r, err = gzip.NewReader(&u.packed)
	case bytes.HasPrefix(magic, []byte("\x28\xb5\x2f\xfd")):
		// With a concurrency of one the decoder starts no goroutine and needs no Close.
		u.r, err = zstd.NewReader(&u.packed, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	default:
		return raw, nil
	}
	if err != nil {
		return nil, damaged(err)
	}
	return bufio.NewReaderSize(&sticky{r: u}, headSize), nil
}

// Head returns up to the next 64 KiB of a reader made by this
// package, without consuming them. A read error is left for the next read.
func Head(r *bufio.Reader) []byte {
	head, _ := r.Peek(headSize)
	return head
}

// sticky repeats its first error, which bufio would report only once.
type sticky struct {
	r   io.Reader
	err error
}

func (s *sticky) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.r.Read(p)
	}
	return n, s.err
}

type counter struct {
	r io.Reader
	n int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.n += int64(n)
	return n, err
}

type unpacker struct {
	r        io.Reader
	packed   counter
	unpacked int64
}

func (u *unpacker) Read(p []byte) (int, error) {
	n, err := u.r.Read(p)
	u.unpacked += int64(n)
	if u.unpacked > freeUnpacked+maxRatio*u.packed.n {
		return 0, fmt.Errorf("it unpacks to more than %d times its size: if you trust it, decompress it first", maxRatio)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		err = damaged(err)
	}
	return n, err
}

func damaged(err error) error {
	return fmt.Errorf("the compressed data is cut short or damaged (%w): copy or download the file again", err)
}
