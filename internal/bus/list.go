package bus

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"

	"github.com/nullswarm/nullswarm/protocol"
)

const (
	streamInfo = "$JS.API.STREAM.INFO." + streamName
	// The server sorts all the chunks for each page, and needs up to this time for each.
	listTimePerChunk = 200 * time.Microsecond
	// Purges queue with the writes of every worker, so many must be in flight to keep up.
	parallelPurges = 512
)

// A Listing is what the store held. A large store is listed in pages, which shift
// if the store changes meanwhile, so a listing may lack some blobs.
type Listing struct {
	Names []string // sorted
	Bytes int64
	Mark  uint64 // the first sequence number that was unused when the listing began
}

// List returns the blobs in the store, complete or not. It does its own paging, because
// the client library waits for a count that it may never reach while writes go on.
func (c *Conn) List(ctx context.Context) (Listing, error) {
	stream, err := c.js.Stream(ctx, streamName)
	if err != nil {
		return Listing{}, err
	}
	state := stream.CachedInfo().State
	listing := Listing{Mark: state.LastSeq + 1, Bytes: int64(state.Bytes)}
	pageTime := storeTimeout + time.Duration(state.NumSubjects)*listTimePerChunk
	// Writers add far less than a page while one is read, so a short page comes soon.
	for offset, more := 0, true; more; {
		page, err := c.listPage(ctx, offset, pageTime)
		if err != nil {
			return Listing{}, fmt.Errorf("listing the store: %w", err)
		}
		for subject := range page.State.Subjects {
			listing.Names = append(listing.Names, subject[:strings.LastIndexByte(subject, '.')])
		}
		offset += len(page.State.Subjects)
		more = len(page.State.Subjects) > 0 && offset < page.Total
	}
	slices.Sort(listing.Names)
	listing.Names = slices.Compact(listing.Names)
	return listing, nil
}

type subjectPage struct {
	apiReply
	Total int // in all pages, when this one was made
	State struct{ Subjects map[string]uint64 }
}

func (c *Conn) listPage(ctx context.Context, offset int, limit time.Duration) (subjectPage, error) {
	ctx, cancel := c.link.withTimeout(ctx, limit)
	defer cancel()
	question := map[string]any{"subjects_filter": protocol.BlobPrefix + ">", "offset": offset}
	var page subjectPage
	err := c.askJetStream(ctx, streamInfo, question, &page)
	return page, err
}

// Purge removes the chunks with the given names, or prefixes of names, whose sequence
// number is below mark.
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
			return stream.Purge(ctx,
				jetstream.WithPurgeSubject(prefix+".>"), jetstream.WithPurgeSequence(mark))
		})
	}
	if err := group.Wait(); err != nil {
		return fmt.Errorf("removing %d blobs: %w", len(prefixes), err)
	}
	return nil
}
