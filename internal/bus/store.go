package bus

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"

	"github.com/nullswarm/nullswarm/protocol"
)

// A blob is a run of messages on the subjects NAME.0, NAME.1 and so on. Nothing
// in the store says that one is whole: only a Ref does.
const (
	streamName   = "NULLSWARM"
	chunkSize    = 512 << 10
	storeTimeout = 5 * time.Second
	listTime     = 200 * time.Microsecond // more, for each chunk that is listed
	// Purges queue with the writes of every worker, so many must be in flight to keep up.
	parallelPurges = 512
)

var (
	// ErrFull means that the store is at its limit. It has dropped nothing.
	ErrFull = errors.New("the store is full")
	// ErrDamaged means that a blob is missing or fails its digest.
	ErrDamaged = errors.New("stored data is missing or damaged")
	// ErrNoStore means that the store has not been opened, or is gone.
	ErrNoStore error = jetstream.ErrStreamNotFound
)

// JetStream's codes for a stream, an account or a server that is out of room.
var fullCodes = []jetstream.ErrorCode{10077, 10002, 10023, 10047}

// JetStream's codes for an account without it, and for replicas on a lone server.
var unfitCodes = []jetstream.ErrorCode{10039, 10074}

func isFull(err error) bool { return hasCode(err, fullCodes) }

func hasCode(err error, codes []jetstream.ErrorCode) bool {
	var api *jetstream.APIError
	return errors.As(err, &api) && slices.Contains(codes, api.ErrorCode)
}

// OpenStore makes the store, or brings its settings up to date. It waits for a
// cluster that is still forming.
func (c *Conn) OpenStore(ctx context.Context, replicas int, limit int64) error {
	config := jetstream.StreamConfig{
		Name:              streamName,
		Subjects:          []string{protocol.BlobPrefix + ">"},
		Storage:           jetstream.FileStorage,
		Replicas:          replicas,
		MaxBytes:          limit,
		Discard:           jetstream.DiscardNew,
		MaxMsgsPerSubject: 1, // a chunk written again replaces itself
		AllowDirect:       true,
	}
	return c.retry(ctx, storeTimeout, func(ctx context.Context) error {
		stream, err := c.js.Stream(ctx, streamName)
		switch {
		case errors.Is(err, jetstream.ErrStreamNotFound):
			_, err = c.js.CreateStream(ctx, config)
		case err == nil:
			// Lowering the limit below what is stored would drop the oldest blobs.
			info := stream.CachedInfo()
			if limit < info.Config.MaxBytes && int64(info.State.Bytes) > limit/2 {
				config.MaxBytes = info.Config.MaxBytes
			}
			if config.MaxBytes != info.Config.MaxBytes || replicas != info.Config.Replicas {
				_, err = c.js.UpdateStream(ctx, config)
			}
		}
		if err != nil && (c.alone || isFull(err) || hasCode(err, unfitCodes)) && ctx.Err() == nil {
			return fmt.Errorf("opening a store of %d bytes with %d replicas: %w", limit, replicas, err)
		}
		if err != nil {
			c.note(fmt.Errorf("waiting for JetStream: %w", err))
			return errAgain
		}
		return nil
	})
}

func chunkSubject(name string, offset int) string { return name + "." + strconv.Itoa(offset/chunkSize) }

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
				if part = part[size:]; len(chunk) < chunkSize {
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
		err := c.retry(ctx, storeTimeout, func(ctx context.Context) error {
			switch _, err := c.js.Publish(ctx, subject, chunk); {
			case isFull(err):
				return fmt.Errorf("%w: %w", ErrFull, err)
			case errors.Is(err, nats.ErrMaxPayload):
				return fmt.Errorf("%w; raise the server's max_payload to 1 MiB", err)
			case err != nil:
				return errAgain
			}
			return nil
		})
		if err != nil {
			return protocol.Ref{}, err
		}
	}
	return protocol.Ref{Name: name, Size: int64(size), Digest: hex.EncodeToString(sum.Sum(nil))}, nil
}

// A Listing is what the store held at one moment.
type Listing struct {
	Names []string // sorted
	Bytes int64
	Mark  uint64 // everything listed was stored before this
}

// List returns the blobs in the store, whole or not.
func (c *Conn) List(ctx context.Context) (Listing, error) {
	stream, err := c.js.Stream(ctx, streamName) // Info is not safe on a shared handle
	if err != nil {
		return Listing{}, err
	}
	state := stream.CachedInfo().State
	ctx, cancel := context.WithTimeout(ctx, storeTimeout+time.Duration(state.NumSubjects)*listTime)
	defer cancel()
	listing := Listing{Mark: state.LastSeq + 1}
	info, err := stream.Info(ctx, jetstream.WithSubjectFilter(protocol.BlobPrefix+">"))
	if err != nil {
		return Listing{}, err
	}
	listing.Bytes = int64(info.State.Bytes)
	for subject := range info.State.Subjects {
		listing.Names = append(listing.Names, subject[:strings.LastIndexByte(subject, '.')])
	}
	slices.Sort(listing.Names)
	listing.Names = slices.Compact(listing.Names)
	return listing, nil
}

// Purge removes what was stored before mark under some names, or prefixes of names.
func (c *Conn) Purge(ctx context.Context, prefixes []string, mark uint64) error {
	if len(prefixes) == 0 {
		return nil
	}
	stream, err := c.js.Stream(ctx, streamName)
	if err != nil {
		return err
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(parallelPurges)
	for _, prefix := range prefixes {
		group.Go(func() error {
			ctx, cancel := context.WithTimeout(ctx, storeTimeout)
			defer cancel()
			return stream.Purge(ctx, jetstream.WithPurgeSubject(prefix+".>"), jetstream.WithPurgeSequence(mark))
		})
	}
	return group.Wait()
}
