// Package client submits a results folder's jobs to a coordinator, and collects
// what they yield. The folder is the truth: the coordinator is told what it
// holds, and works on from there.
package client

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/protocol"
)

// holdingsPerMessage keeps a message, and an entry of the Raft log, small.
const holdingsPerMessage = 1000

// A Client joins one locked folder to one coordinator.
type Client struct {
	conn      *bus.Conn
	folder    *results.Folder
	study     string
	ensembles []*results.Ensemble
	byID      map[string]*results.Ensemble
	damage    map[sampleID]int // how often the segment that starts there was damaged

	// Notice is told, in a sentence, of damage that costs time.
	Notice func(string)
}

// New returns a client for a folder's ensembles.
func New(conn *bus.Conn, folder *results.Folder, ensembles []*results.Ensemble) *Client {
	c := &Client{conn: conn, folder: folder, study: folder.Manifest.Study, ensembles: ensembles, byID: map[string]*results.Ensemble{}}
	c.damage, c.Notice = map[sampleID]int{}, func(string) {}
	for _, e := range ensembles {
		c.byID[e.Job.ID] = e
	}
	return c
}

// Submit hands the unfinished jobs to the coordinator. Doing so again is harmless.
func (c *Client) Submit(ctx context.Context) error {
	unfinished := slices.DeleteFunc(slices.Clone(c.ensembles), (*results.Ensemble).Complete)
	if _, err := bus.Call(ctx, c.conn, protocol.SubmitCall, &protocol.Submit{Study: c.study}); err != nil {
		return err
	}
	stored := map[results.Blob]bool{{}: true}
	for _, e := range unfinished {
		for _, blob := range []results.Blob{e.Job.Network, e.Job.Table} {
			if stored[blob] {
				continue
			}
			data, err := c.folder.Input(blob)
			if err == nil {
				_, err = c.put(ctx, data)
			}
			if stored[blob] = true; err != nil {
				return err
			}
		}
	}
	if err := c.submitJobs(ctx, unfinished); err != nil {
		return err
	}
	return c.declare(ctx, unfinished)
}

func (c *Client) put(ctx context.Context, data []byte) (protocol.Ref, error) {
	ref := results.BlobOf(data).Ref(c.study)
	_, err := c.conn.Put(ctx, ref.Name, data)
	if !errors.Is(err, bus.ErrFull) {
		return ref, err
	}
	if _, readErr := c.conn.Get(ctx, ref); !errors.Is(readErr, bus.ErrDamaged) {
		return ref, readErr // The store may hold it already.
	}
	return protocol.Ref{}, fmt.Errorf("storing the study's inputs: %w; collect or delete another study, or raise store-limit", err)
}

// offer stores what the study can do without, and returns a zero Ref if there is
// no room: a full store must not keep out the client that would empty it.
func (c *Client) offer(ctx context.Context, data []byte) (protocol.Ref, error) {
	ref, err := c.put(ctx, data)
	if errors.Is(err, bus.ErrFull) {
		return protocol.Ref{}, nil
	}
	return ref, err
}

func (c *Client) submitJobs(ctx context.Context, ensembles []*results.Ensemble) error {
	manifest, err := c.offer(ctx, c.folder.Manifest.Encode())
	if err != nil {
		return err
	}
	var pages [][]protocol.Submission
	var page protocol.Page
	for _, e := range ensembles {
		spec, err := e.Job.Spec(c.study)
		if err != nil {
			return err
		}
		e.Failure = ""
		submission := protocol.Submission{Job: spec, Survey: e.Survey}
		size := protocol.SizeOf(&submission)
		if pages == nil || !page.Add(size) {
			pages, page = append(pages, nil), protocol.Page{}
			page.Add(size)
		}
		pages[len(pages)-1] = append(pages[len(pages)-1], submission)
	}
	for _, jobs := range pages {
		submit := protocol.Submit{Study: c.study, Manifest: manifest, Jobs: jobs}
		if _, err := bus.Call(ctx, c.conn, protocol.SubmitCall, &submit); err != nil {
			return err
		}
	}
	return nil
}

// declare tells the coordinator where every chain stands in the folder.
func (c *Client) declare(ctx context.Context, ensembles []*results.Ensemble) error {
	var holdings []protocol.Holding
	for _, e := range ensembles {
		for chain, count := range e.Counts {
			holding := protocol.Holding{Job: e.Job.ID, Chain: chain, Count: count}
			if count > 0 && count < e.Job.Quota(chain) {
				var err error
				holding.Checkpoint, err = c.offerCheckpoint(ctx, e, chain)
				if err != nil {
					return err
				}
			}
			holdings = append(holdings, holding)
		}
	}
	return c.tell(ctx, holdings)
}

// offerCheckpoint stores the folder's checkpoint of a chain. Without one, it returns
// the zero value, and the chain starts again from the seed.
func (c *Client) offerCheckpoint(
	ctx context.Context, e *results.Ensemble, chain int,
) (protocol.Checkpoint, error) {
	saved, err := e.Checkpoint(chain)
	if err != nil {
		c.Notice(fmt.Sprintf("Chain %d of %s starts again from its seed, with the same result: %v.",
			chain, e.Job.Title(), err))
	}
	if saved == nil || saved.Next > e.Counts[chain] {
		return protocol.Checkpoint{}, nil
	}
	ref, err := c.offer(ctx, saved.State)
	return protocol.Checkpoint{Next: saved.Next, Ref: ref}, err
}

func (c *Client) tell(ctx context.Context, holdings []protocol.Holding) error {
	for some := range slices.Chunk(holdings, holdingsPerMessage) {
		if _, err := bus.Call(ctx, c.conn, protocol.HoldingCall, &protocol.Holdings{Study: c.study, Chains: some}); err != nil {
			return err
		}
	}
	return nil
}
