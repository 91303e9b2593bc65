package bus

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"iter"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/nullswarm/nullswarm/protocol"
)

// A blob is stored in chunks, as messages on the subjects NAME.0, NAME.1 and so on. The
// store does not record whether a blob is complete. Only the digest in its Ref shows that.
const (
	chunkSize    = 512 << 10
	storeTimeout = 5 * time.Second
)

var (
	// ErrFull means that the store is at its limit. It has dropped nothing.
	ErrFull = errors.New("the store is full")
	// ErrDamaged means that a blob is missing or fails its digest.
	ErrDamaged = errors.New("stored data is missing or damaged")
)

func chunkSubject(name string, offset int) string {
	return name + "." + strconv.Itoa(offset/chunkSize)
}

// chunksOf yields the chunks of a blob. It copies only those that span two parts.
func chunksOf(parts [][]byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		var chunk []byte
		for _, part := range parts {
			for len(part) > 0 {
				size := min(len(part), chunkSize-len(chunk))
				if chunk == nil {
					chunk = part[:size:size]
				} else {
					chunk = append(chunk, part[:size]...)
				}
				part = part[size:]
				if len(chunk) < chunkSize {
					continue
				}
				if !yield(chunk) {
					return
				}
				chunk = nil
			}
		}
		if chunk != nil {
			yield(chunk)
		}
	}
}

// Put stores the parts as one blob, and returns once every chunk is on disk.
func (c *Conn) Put(ctx context.Context, name string, parts ...[]byte) (protocol.Ref, error) {
	sum, size := sha256.New(), 0
	for chunk := range chunksOf(parts) {
		subject := chunkSubject(name, size)
		sum.Write(chunk)
		size += len(chunk)
		if err := c.putChunk(ctx, subject, chunk); err != nil {
			return protocol.Ref{}, err
		}
	}
	digest := hex.EncodeToString(sum.Sum(nil))
	return protocol.Ref{Name: name, Size: int64(size), Digest: digest}, nil
}

func (c *Conn) putChunk(ctx context.Context, subject string, chunk []byte) error {
	return c.transfer(ctx, func(ctx context.Context) error {
		_, err := c.js.Publish(ctx, subject, chunk)
		switch {
		case hasCode(err, fullCodes...):
			return fmt.Errorf("%w: %w", ErrFull, err)
		case errors.Is(err, nats.ErrMaxPayload):
			return c.tooLargeError("a chunk", len(chunk))
		case err != nil:
			return retryableError{err}
		}
		return nil
	})
}

// transfer moves one chunk, with as many attempts as it takes.
func (c *Conn) transfer(ctx context.Context, try func(context.Context) error) error {
	return c.link.transfer(ctx, func() error {
		return c.retry(ctx, "the store", storeTimeout, try)
	})
}
