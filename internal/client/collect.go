package client

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/protocol"
)

const (
	// A round ends, and what it brought is committed and released, at these limits.
	roundBytes = 64 << 20
	roundJobs  = 64
	roundTime  = 5 * time.Second
	// gatherTime lets news pile up between rounds, as each round costs several syncs.
	gatherTime = 40 * time.Millisecond

	// After slowTime, the client says that it is receiving samples.
	slowTime = 3 * time.Second

	maxResubmissions = 3 // in a row
	maxDamage        = 5 // of one segment, which is more than accidents explain
)

// A Mode says how to collect.
type Mode struct {
	// Follow waits until every job has ended, and takes charge of the study: it
	// has missing samples computed. Otherwise only what is stored now is fetched.
	Follow bool
	// Release lets the store drop what the folder holds. Follow implies it.
	Release bool
	// Goal returns the samples that a job needs, now that it has all it asked for.
	Goal func(*results.Ensemble) (int64, error)
	// Report is told of progress.
	Report func(protocol.Progress)
	// Receiving is told of the bytes that have come and are known to be coming, while
	// they keep Report from being called.
	Receiving func(received, total int64)
}

type chainID struct {
	ensemble *results.Ensemble
	chain    int
}

type sampleID struct {
	chainID
	sample int64
}

// A round is news that has been written to the folder and not yet committed.
type round struct {
	ensembles map[*results.Ensemble]bool
	chains    map[chainID]bool
	damaged   []protocol.Holding
	ended     []protocol.SegmentNews // those that come with a checkpoint
	bytes     int64
	began     time.Time
}

// Collect brings samples into the folder. Failures of single jobs are left in
// their ensembles, and are no error.
func (c *Client) Collect(ctx context.Context, mode Mode) error {
	mode.Release = mode.Release || mode.Follow
	watch := protocol.Watch{Study: c.study}
	for resubmissions := 0; ; {
		news, err := bus.Call(ctx, c.conn, protocol.WatchCall, &watch)
		if err != nil {
			return err
		}
		mode.Report(news.Progress)
		if err := c.take(ctx, news, &mode); err != nil {
			return err
		}
		watch.After = news.Revision
		if len(news.Segments) > 0 {
			resubmissions = 0
		}
		wantsInput := slices.ContainsFunc(news.Jobs, func(j protocol.JobNews) bool { return j.WantsInput })
		switch quiet := len(news.Jobs)+len(news.Segments) == 0; {
		case mode.Follow && wantsInput && resubmissions < maxResubmissions:
			resubmissions++
			err = c.Submit(ctx)
		case mode.Follow && slices.ContainsFunc(news.Segments, c.overshoots):
			// --samples was lowered, and a coordinator only ever raises it.
			if err = Control(ctx, c.conn, c.study, protocol.Delete); err == nil {
				err = c.Submit(ctx)
			}
		case news.More:
		case !mode.Follow || !slices.ContainsFunc(c.ensembles, unended):
			return nil
		case news.Progress.Phase == protocol.PhaseCancelled:
			return fmt.Errorf("study %s was cancelled; the folder holds what was done", c.study)
		case news.Progress.Stalled:
			return errors.New(news.Progress.Hindrance)
		case quiet && (news.Progress.Phase == protocol.PhaseDone || news.Progress.Phase == protocol.PhaseFailed):
			// Another client has had samples released that this folder lacks.
			err = c.declare(ctx, c.ensembles)
		case news.Progress.Samples < news.Progress.TotalSamples:
			err = c.linger(ctx, news.Progress)
		}
		if err != nil {
			return err
		}
	}
}

func (c *Client) overshoots(item protocol.SegmentNews) bool {
	e := c.byID[item.Job]
	return e != nil && item.Span.End() > e.Job.Quota(item.Chain)
}

func unended(e *results.Ensemble) bool { return !e.Complete() && e.Failure == "" }

// linger pauses between rounds of a study with many jobs.
func (c *Client) linger(ctx context.Context, progress protocol.Progress) error {
	if len(c.ensembles) < 4 || progress.Phase == protocol.PhaseDone {
		return nil
	}
	select {
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-time.After(gatherTime):
		return nil
	}
}

func newRound() *round {
	return &round{ensembles: map[*results.Ensemble]bool{}, chains: map[chainID]bool{}, began: time.Now()}
}

func (c *Client) take(ctx context.Context, news *protocol.News, mode *Mode) error {
	r := newRound()
	for _, item := range news.Jobs {
		if e := c.byID[item.Job]; e != nil && (e.Survey == nil && item.Survey != nil || e.Failure != item.Failure) {
			if e.Failure = item.Failure; e.Survey == nil {
				e.Survey = item.Survey
			}
			r.ensembles[e] = true
		}
	}
	var received atomic.Int64
	defer reportReceiving(news, &received, mode.Receiving)()
	for _, item := range news.Segments {
		e := c.byID[item.Job]
		if e == nil || item.Chain < 0 || item.Chain >= e.Job.Chains {
			continue
		}
		if err := c.fetch(ctx, e, item, r); err != nil {
			return err
		}
		received.Add(item.Span.Ref.Size)
		if r.bytes > roundBytes || len(r.ensembles) >= roundJobs || time.Since(r.began) > roundTime {
			if err := c.settle(ctx, r, mode); err != nil {
				return err
			}
			r = newRound()
		}
	}
	return c.settle(ctx, r, mode)
}

// reportReceiving calls report every slowTime, until stop is called.
func reportReceiving(news *protocol.News, received *atomic.Int64, report func(int64, int64)) (stop func()) {
	var total int64
	for _, item := range news.Segments {
		total += item.Span.Ref.Size
	}
	done := make(chan struct{})
	go func() {
		for {
			select {
			case <-done:
				return
			case <-time.After(slowTime):
				report(received.Load(), total)
			}
		}
	}()
	return func() { done <- struct{}{} }
}

// fetch appends a segment, if it is its chain's next.
func (c *Client) fetch(ctx context.Context, e *results.Ensemble, item protocol.SegmentNews, r *round) error {
	r.chains[chainID{e, item.Chain}] = true
	if item.Span.First != e.Counts[item.Chain] || c.overshoots(item) {
		return nil
	}
	segment, err := c.segment(ctx, item.Span)
	if err == nil {
		err = e.Append(item.Chain, segment)
	}
	if errors.Is(err, bus.ErrDamaged) || errors.Is(err, results.ErrMisfit) {
		r.damaged = append(r.damaged, protocol.Holding{Job: e.Job.ID, Chain: item.Chain, Damaged: item.Span.Ref.Name})
		return c.noteDamage(sampleID{chainID{e, item.Chain}, item.Span.First}, err)
	}
	r.ensembles[e], r.bytes = true, r.bytes+item.Span.Ref.Size
	if item.Checkpoint.Ref.Name != "" {
		r.ended = append(r.ended, item)
	}
	return err
}

// noteDamage returns an error once computing a segment again has not helped.
func (c *Client) noteDamage(at sampleID, cause error) error {
	if len(c.damage) == 0 {
		c.Notice(fmt.Sprintf("Some samples will be computed again (%v).", cause))
	}
	c.damage[at]++
	if c.damage[at] < maxDamage {
		return nil
	}
	return fmt.Errorf("the samples of %s from number %d of chain %d arrived damaged %d times (%w): "+
		"check the store's disks, and that all nodes run one release",
		at.ensemble.Job.Title(), at.sample, at.chain, maxDamage, cause)
}

// keepCheckpoint must follow the commit of the samples before the checkpoint.
func (c *Client) keepCheckpoint(ctx context.Context, item protocol.SegmentNews) error {
	state, err := c.conn.Get(ctx, item.Checkpoint.Ref)
	if errors.Is(err, bus.ErrDamaged) {
		return nil // an extension then starts this chain further back
	}
	if err != nil {
		return err
	}
	return c.byID[item.Job].SaveCheckpoint(item.Chain, &results.Checkpoint{Next: item.Checkpoint.Next, State: state})
}

func (c *Client) segment(ctx context.Context, span protocol.Span) (*protocol.Segment, error) {
	data, err := c.conn.Get(ctx, span.Ref)
	if err != nil {
		return nil, err
	}
	segment, err := protocol.DecodeSegment(data)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", results.ErrMisfit, err)
	}
	if int64(len(segment.Hashes)) != span.Count {
		return nil, results.ErrMisfit
	}
	return segment, nil
}

// settle commits a round to disk, and only then tells the coordinator.
func (c *Client) settle(ctx context.Context, r *round, mode *Mode) error {
	var finished []*results.Ensemble
	for e := range r.ensembles {
		if err := e.Commit(); err != nil {
			return err
		}
		if e.Complete() {
			finished = append(finished, e)
		}
	}
	for _, item := range r.ended {
		if err := c.keepCheckpoint(ctx, item); err != nil {
			return err
		}
	}
	holdings := r.damaged
	for id := range r.chains {
		if mode.Release {
			holdings = append(holdings, protocol.Holding{Job: id.ensemble.Job.ID, Chain: id.chain, Count: id.ensemble.Counts[id.chain]})
		}
	}
	if err := c.tell(ctx, holdings); err != nil {
		return err
	}
	longer, err := Lengthen(c.folder, finished, mode.Goal)
	if err != nil || len(longer) == 0 {
		return err
	}
	return c.submitJobs(ctx, longer)
}

// Lengthen raises the samples of the complete jobs whose goal lies further,
// records that in the folder, and returns those jobs.
func Lengthen(folder *results.Folder, ensembles []*results.Ensemble, goal func(*results.Ensemble) (int64, error)) (longer []*results.Ensemble, err error) {
	for _, e := range ensembles {
		if !e.Complete() {
			continue
		}
		samples, err := goal(e)
		if err != nil {
			return nil, err
		}
		if samples > e.Job.Samples {
			e.Job.Samples, longer = samples, append(longer, e)
		}
	}
	if len(longer) > 0 {
		err = folder.Save(folder.Manifest)
	}
	return longer, err
}
