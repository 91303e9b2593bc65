// Package collector submits a results folder's jobs to a coordinator, and collects
// what they yield. The folder decides what is done: the collector tells the coordinator
// what the folder holds, and each chain continues from there.
package collector

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/internal/feature"
	"github.com/nullswarm/nullswarm/internal/notice"
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/protocol"
)

// holdingsPerMessage keeps a message, and an entry of the Raft log, small.
const holdingsPerMessage = 1000

// A Collector connects one locked folder to one coordinator.
type Collector struct {
	conn      *bus.Conn
	folder    *results.Folder
	study     string
	ensembles []*results.Ensemble
	byID      map[string]*results.Ensemble
	damage    map[sampleID]int // how often the segment that starts there was damaged

	// OnNotice is told of damage that costs time.
	OnNotice func(notice.Notice)
}

// New returns a collector for a folder's ensembles.
func New(conn *bus.Conn, folder *results.Folder, ensembles []*results.Ensemble) *Collector {
	c := &Collector{
		conn:      conn,
		folder:    folder,
		study:     folder.Manifest.Study,
		ensembles: ensembles,
		byID:      map[string]*results.Ensemble{},
		damage:    map[sampleID]int{},
		OnNotice:  func(notice.Notice) {},
	}
	for _, e := range ensembles {
		c.byID[e.Job.ID] = e
	}
	return c
}

// Submit hands the unfinished jobs to the coordinator. Doing so again is harmless.
func (c *Collector) Submit(ctx context.Context) error {
	unfinished := slices.DeleteFunc(slices.Clone(c.ensembles), (*results.Ensemble).Complete)
	if err := c.checkFeatures(ctx, unfinished); err != nil {
		return err
	}
	// The study must exist first, or the sweep of the store would remove its inputs.
	_, err := bus.Call(ctx, c.conn, protocol.SubmitCall, &protocol.Submit{Study: c.study})
	if err != nil {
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
			if err != nil {
				return err
			}
			stored[blob] = true
		}
	}
	if err := c.submitJobs(ctx, unfinished); err != nil {
		return err
	}
	return c.reportHoldings(ctx, unfinished)
}

// checkFeatures refuses jobs that the coordinator would not wholly understand. A newer
// coordinator does so itself, but one of the first release knows of no features.
func (c *Collector) checkFeatures(ctx context.Context, ensembles []*results.Ensemble) error {
	var needed []string
	for _, e := range ensembles {
		spec, err := e.Job.Spec(c.study)
		if err != nil {
			return err
		}
		needed = append(needed, spec.Features()...)
	}
	if len(needed) == 0 {
		return nil
	}
	const patient = true
	status, err := Status(ctx, c.conn, "", patient)
	if err != nil {
		return err
	}
	slices.Sort(needed)
	needed = slices.Compact(needed)
	err = feature.Check(needed, status.Features, "the coordinator")
	if err != nil && slices.Equal(needed, feature.OfSampler(protocol.SamplerVersion)) {
		return fmt.Errorf("%w, or give --sampler-version %d in a new folder",
			err, protocol.SamplerVersion-1)
	}
	return err
}

func (c *Collector) put(ctx context.Context, data []byte) (protocol.Ref, error) {
	ref := results.BlobOf(data).Ref(c.study)
	_, err := c.conn.Put(ctx, ref.Name, data)
	if !errors.Is(err, bus.ErrFull) {
		return ref, err
	}
	if _, readErr := c.conn.Get(ctx, ref); !errors.Is(readErr, bus.ErrDamaged) {
		return ref, readErr // The store may hold it already.
	}
	return protocol.Ref{}, fmt.Errorf("storing the study's inputs: %w; "+
		"collect or delete another study, or raise store-limit", err)
}

// putIfRoom stores a blob that the study can do without. It returns a zero Ref if there
// is no room, because a full store must not refuse the client that would empty it.
func (c *Collector) putIfRoom(ctx context.Context, data []byte) (protocol.Ref, error) {
	ref, err := c.put(ctx, data)
	if errors.Is(err, bus.ErrFull) {
		return protocol.Ref{}, nil
	}
	return ref, err
}

func (c *Collector) submitJobs(ctx context.Context, ensembles []*results.Ensemble) error {
	manifest, err := c.putIfRoom(ctx, c.folder.Manifest.Encode())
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

// reportHoldings tells the coordinator how many samples of each chain the folder holds.
func (c *Collector) reportHoldings(ctx context.Context, ensembles []*results.Ensemble) error {
	var holdings []protocol.Holding
	for _, e := range ensembles {
		for chain, count := range e.Counts {
			holding := protocol.Holding{Job: e.Job.ID, Chain: chain, Count: count}
			if count > 0 && count < e.Job.Quota(chain) {
				var err error
				holding.Checkpoint, err = c.uploadCheckpoint(ctx, e, chain)
				if err != nil {
					return err
				}
			}
			holdings = append(holdings, holding)
		}
	}
	return c.sendHoldings(ctx, holdings)
}

// uploadCheckpoint stores the folder's checkpoint of a chain. Without one, it returns
// the zero value, and the chain starts again from the seed.
func (c *Collector) uploadCheckpoint(
	ctx context.Context, e *results.Ensemble, chain int,
) (protocol.Checkpoint, error) {
	saved, err := e.Checkpoint(chain)
	if err != nil {
		c.OnNotice(checkpointLost.With(chain, e.Job.Title(), err.Error()))
	}
	if saved == nil || saved.Next > e.Counts[chain] {
		return protocol.Checkpoint{}, nil
	}
	ref, err := c.putIfRoom(ctx, saved.State)
	return protocol.Checkpoint{Next: saved.Next, Ref: ref}, err
}

func (c *Collector) sendHoldings(ctx context.Context, holdings []protocol.Holding) error {
	for some := range slices.Chunk(holdings, holdingsPerMessage) {
		message := protocol.Holdings{Study: c.study, Chains: some}
		if _, err := bus.Call(ctx, c.conn, protocol.HoldingCall, &message); err != nil {
			return err
		}
	}
	return nil
}
