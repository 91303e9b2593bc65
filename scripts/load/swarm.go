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

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/internal/node"
	"github.com/nullswarm/nullswarm/protocol"
)

const (
	id            = "00000000000010ad" // of the study, and of its job
	columns       = 24
	heartbeatTime = 500 * time.Millisecond
)

// A swarm is the simulated workers, and the client that collects from them.
type swarm struct {
	worker, client *config.Node
	conn           *bus.Conn // the client's

	mu        sync.Mutex
	latencies []time.Duration // of each commit
	lost      int
}

func dial(ctx context.Context, settings *config.Node, role protocol.Role) (*bus.Conn, error) {
	conn, err := node.Dial(settings, role, slog.New(slog.DiscardHandler))
	if err == nil {
		context.AfterFunc(ctx, conn.Close)
	}
	return conn, err
}

// start returns once the store takes blobs and the leader knows every worker.
func (s *swarm) start(ctx context.Context, group *errgroup.Group) (err error) {
	if s.conn, err = dial(ctx, s.client, protocol.RoleClient); err != nil {
		return err
	}
	if _, err := s.conn.Put(ctx, protocol.InputRef(id, "probe", 1).Name, []byte{0}); err != nil {
		return err
	}
	for i := range *workers {
		w := &simulated{swarm: s, profile: protocol.Profile{
			Worker: fmt.Sprint("simulated-", i), Cores: 1, Memory: 1 << 30, KernelVersion: chain.Version, PilotVersion: protocol.PilotVersion,
		}}
		if w.conn, err = dial(ctx, s.worker, protocol.RoleWorker); err != nil {
			return err
		}
		group.Go(func() error { return w.beat(ctx) })
		group.Go(func() error { return w.work(ctx) })
	}
	for ; ; sleep(ctx, heartbeatTime) {
		status, err := bus.Call(ctx, s.conn, protocol.StatusCall, &protocol.StatusQuery{})
		if err != nil || len(status.Workers)+status.Omitted >= *workers {
			return err
		}
	}
}

// study submits the job, then follows it as a run does, reading and releasing every segment.
func (s *swarm) study(ctx context.Context) error {
	job := protocol.Job{ID: id, KernelVersion: chain.Version, PilotVersion: protocol.PilotVersion, Chains: *chains, Samples: int64(*chains) * *commits, Thin: 1}
	survey := &protocol.Survey{Thin: 1, Columns: make([]protocol.Column, columns)}
	if _, err := bus.Call(ctx, s.conn, protocol.SubmitCall, &protocol.Submit{Study: id, Jobs: []protocol.Submission{{Job: job, Survey: survey}}}); err != nil {
		return err
	}
	watch := protocol.Watch{Study: id}
	for collected := int64(0); collected < job.Samples; {
		news, err := bus.Call(ctx, s.conn, protocol.WatchCall, &watch)
		if err != nil {
			return fmt.Errorf("after %d of %d commits: %w", collected, job.Samples, err)
		}
		if watch.After, collected = news.Revision, collected+int64(len(news.Segments)); *detach {
			sleep(ctx, heartbeatTime/10)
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
			holdings.Chains = append(holdings.Chains, protocol.Holding{Job: id, Chain: segment.Chain, Count: segment.Span.End()})
		}
		if err = reads.Wait(); err == nil {
			_, err = bus.Call(ctx, s.conn, protocol.HoldingCall, &holdings)
		}
		if err != nil {
			return fmt.Errorf("after %d of %d commits: %w", collected, job.Samples, err)
		}
	}
	return nil
}

type simulated struct {
	*swarm
	conn    *bus.Conn
	profile protocol.Profile
	lease   atomic.Pointer[protocol.Lease]
}

func (w *simulated) beat(ctx context.Context) error {
	for sleep(ctx, rand.N(heartbeatTime)); ; sleep(ctx, heartbeatTime) {
		heartbeat := protocol.Heartbeat{Profile: w.profile}
		if lease := w.lease.Load(); lease != nil {
			heartbeat.Beats = []protocol.Beat{{Task: lease.Task, Epoch: lease.Epoch}}
		}
		if _, err := bus.Call(ctx, w.conn, protocol.HeartbeatCall, &heartbeat); err != nil {
			return err
		}
	}
}

func (w *simulated) work(ctx context.Context) error {
	for {
		grant, err := bus.Call(ctx, w.conn, protocol.AskCall, &protocol.Ask{Profile: w.profile, FreeCores: 1, FreeMemory: w.profile.Memory})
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
func (w *simulated) advance(ctx context.Context, lease *protocol.Lease) error {
	blob := make([]byte, *blobSize)
	for next, held := lease.From, true; held; next++ {
		sleep(ctx, *pause/2+rand.N(*pause+1))
		began, sequence := time.Now(), uint64(next-lease.From+1)
		output := protocol.Output{Task: lease.Task, Epoch: lease.Epoch, Sequence: sequence, Kind: "segment"}
		segment, segmentErr := w.conn.Put(ctx, output.Name(), blob)
		output.Kind = "checkpoint"
		checkpoint, checkpointErr := w.conn.Put(ctx, output.Name(), blob)
		if err := errors.Join(segmentErr, checkpointErr); err != nil {
			return err
		}
		commit := protocol.Commit{
			Task: lease.Task, Epoch: lease.Epoch, Sequence: sequence, Last: next+1 == *commits,
			Segment: protocol.Span{First: next, Count: 1, Ref: segment}, Moments: make([]float64, 3*columns),
			Checkpoint: protocol.Checkpoint{Next: next + 1, Ref: checkpoint},
		}
		receipt, err := bus.Call(ctx, w.conn, protocol.CommitCall, &commit)
		if err != nil {
			return err
		}
		held = receipt.Held
		w.mu.Lock()
		if w.latencies = append(w.latencies, time.Since(began)); !held && !commit.Last {
			w.lost++
		}
		w.mu.Unlock()
	}
	return nil
}
