package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/internal/cluster"
	"github.com/nullswarm/nullswarm/protocol"
)

const (
	id                = "00000000000010ad" // of the study, and of its job
	columns           = 24
	heartbeatInterval = 500 * time.Millisecond
)

// A simulation holds the simulated workers' shared state, and the client that collects
// their segments.
type simulation struct {
	worker, client *config.Node
	conn           *bus.Conn // the client's

	mu        sync.Mutex
	latencies []time.Duration // of each commit
	lost      int
}

func dial(ctx context.Context, settings *config.Node, role protocol.Role) (*bus.Conn, error) {
	conn, err := cluster.Dial(settings, role, slog.New(slog.DiscardHandler))
	if err == nil {
		context.AfterFunc(ctx, conn.Close)
	}
	return conn, err
}

// start connects the client and starts the workers. It returns once the store accepts
// blobs and the leader has heard from every worker.
func (s *simulation) start(ctx context.Context, group *errgroup.Group) (err error) {
	s.conn, err = dial(ctx, s.client, protocol.RoleClient)
	if err != nil {
		return err
	}
	if _, err := s.conn.Put(ctx, protocol.InputRef(id, "probe", 1).Name, []byte{0}); err != nil {
		return err
	}
	for i := range *workers {
		w := &simulatedWorker{simulation: s, profile: protocol.Profile{
			Worker:        fmt.Sprint("simulated-", i),
			Cores:         1,
			Memory:        1 << 30,
			KernelVersion: protocol.BaseVersion,
			PilotVersion:  protocol.BaseVersion,
		}}
		w.conn, err = dial(ctx, s.worker, protocol.RoleWorker)
		if err != nil {
			return err
		}
		group.Go(func() error { return w.heartbeatLoop(ctx) })
		group.Go(func() error { return w.work(ctx) })
	}
	for {
		status, err := bus.Call(ctx, s.conn, protocol.StatusCall, &protocol.StatusQuery{})
		if err != nil || len(status.Workers)+status.Omitted >= *workers {
			return err
		}
		sleep(ctx, heartbeatInterval)
	}
}

// runStudy submits the job, and then reads and releases every segment, as a real client does.
func (s *simulation) runStudy(ctx context.Context) error {
	job := protocol.Job{
		ID:            id,
		KernelVersion: protocol.BaseVersion,
		PilotVersion:  protocol.BaseVersion,
		Chains:        *chains,
		Samples:       int64(*chains) * *commits,
		Thin:          1,
	}
	survey := &protocol.Survey{Thin: 1, Columns: make([]protocol.Column, columns)}
	submit := protocol.Submit{Study: id, Jobs: []protocol.Submission{{Job: job, Survey: survey}}}
	if _, err := bus.Call(ctx, s.conn, protocol.SubmitCall, &submit); err != nil {
		return err
	}
	watch := protocol.Watch{Study: id}
	for collected := int64(0); collected < job.Samples; {
		news, err := bus.Call(ctx, s.conn, protocol.WatchCall, &watch)
		if err != nil {
			return fmt.Errorf("after %d of %d commits: %w", collected, job.Samples, err)
		}
		watch.After = news.Revision
		collected += int64(len(news.Segments))
		if *detach {
			sleep(ctx, heartbeatInterval/10)
			continue
		}
		var reads errgroup.Group
		reads.SetLimit(16)
		holdings := protocol.Holdings{Study: id}
		for _, segment := range news.Segments {
			reads.Go(func() error {
				_, err := s.conn.Get(ctx, segment.Span.Ref)
				return err
			})
			holding := protocol.Holding{Job: id, Chain: segment.Chain, Count: segment.Span.End()}
			holdings.Chains = append(holdings.Chains, holding)
		}
		err = reads.Wait()
		if err == nil {
			_, err = bus.Call(ctx, s.conn, protocol.HoldingCall, &holdings)
		}
		if err != nil {
			return fmt.Errorf("after %d of %d commits: %w", collected, job.Samples, err)
		}
	}
	return nil
}

type simulatedWorker struct {
	*simulation
	conn    *bus.Conn
	profile protocol.Profile
	lease   atomic.Pointer[protocol.Lease]
}

func (w *simulatedWorker) heartbeatLoop(ctx context.Context) error {
	sleep(ctx, rand.N(heartbeatInterval)) // Spread the workers' heartbeats over the interval.
	for {
		heartbeat := protocol.Heartbeat{Profile: w.profile}
		if lease := w.lease.Load(); lease != nil {
			heartbeat.Beats = []protocol.Beat{{Task: lease.Task, Epoch: lease.Epoch}}
		}
		if _, err := bus.Call(ctx, w.conn, protocol.HeartbeatCall, &heartbeat); err != nil {
			return err
		}
		sleep(ctx, heartbeatInterval)
	}
}

func (w *simulatedWorker) work(ctx context.Context) error {
	for {
		ask := protocol.Ask{Profile: w.profile, FreeCores: 1, FreeMemory: w.profile.Memory}
		grant, err := bus.Call(ctx, w.conn, protocol.AskCall, &ask)
		if err != nil {
			return err
		}
		for _, lease := range grant.Leases {
			w.lease.Store(&lease)
			if err := w.advance(ctx, &lease); err != nil {
				return err
			}
			w.lease.Store(nil)
		}
	}
}

// advance commits one sample at a time, until the chain or the lease ends.
func (w *simulatedWorker) advance(ctx context.Context, lease *protocol.Lease) error {
	blob := make([]byte, *blobSize)
	for next, held := lease.From, true; held; next++ {
		sleep(ctx, *pause/2+rand.N(*pause+1))
		began := time.Now()
		sequence := uint64(next - lease.From + 1)
		output := protocol.Output{
			Task:     lease.Task,
			Epoch:    lease.Epoch,
			Sequence: sequence,
			Kind:     "segment",
		}
		segment, segmentErr := w.conn.Put(ctx, output.Name(), blob)
		output.Kind = "checkpoint"
		checkpoint, checkpointErr := w.conn.Put(ctx, output.Name(), blob)
		if err := errors.Join(segmentErr, checkpointErr); err != nil {
			return err
		}
		commit := protocol.Commit{
			Task:       lease.Task,
			Epoch:      lease.Epoch,
			Sequence:   sequence,
			Last:       next+1 == *commits,
			Segment:    protocol.Span{First: next, Count: 1, Ref: segment},
			Moments:    make([]float64, 3*columns),
			Checkpoint: protocol.Checkpoint{Next: next + 1, Ref: checkpoint},
		}
		receipt, err := bus.Call(ctx, w.conn, protocol.CommitCall, &commit)
		if err != nil {
			return err
		}
		held = receipt.Held
		w.mu.Lock()
		w.latencies = append(w.latencies, time.Since(began))
		if !held && !commit.Last {
			w.lost++
		}
		w.mu.Unlock()
	}
	return nil
}
