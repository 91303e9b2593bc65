// Package worker advances the chains that a coordinator leases to it.
//
// A supervisor asks for work that fits its free cores and memory, and keeps its
// leases alive. Each lease has an actor: a goroutine that owns a chain, and
// stores and commits what it yields.
package worker

import (
	"context"
	"crypto/rand"
	"errors"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/protocol"
)

const (
	heartbeatTime   = 500 * time.Millisecond
	beatsPerMessage = 4096 // of about 100 bytes each
)

// Options describe a worker.
type Options struct {
	Name   string // for people; a random suffix makes it unique
	Cores  int
	Memory int64 // bytes
	// Programs are the only commands that the worker will run, by name.
	Programs       map[string][]string
	ProgramTimeout time.Duration // for one graph
	// DrainTime is how long chains get to commit their work when Run's context ends.
	DrainTime time.Duration
	Log       *slog.Logger
}

type supervisor struct {
	options Options
	profile protocol.Profile
	conn    *bus.Conn
	inputs  inputCache
	cores   cores

	mu         sync.Mutex
	actors     map[uint64]*actor // by epoch
	freeCores  int               // that no lease has
	freeMemory int64
	freed      chan struct{} // has room for one signal
}

// Run works until ctx ends, then drains. It returns an error only if the
// coordinator refuses this worker.
func Run(ctx context.Context, conn *bus.Conn, o Options) error {
	s := &supervisor{
		options: o, conn: conn, cores: make(cores, o.Cores), actors: map[uint64]*actor{},
		freeCores: o.Cores, freeMemory: o.Memory, freed: make(chan struct{}, 1),
		profile: protocol.Profile{
			Worker: o.Name + "-" + rand.Text()[:6], Cores: o.Cores, Memory: o.Memory, Programs: slices.Sorted(maps.Keys(o.Programs)),
			KernelVersion: chain.Version, PilotVersion: protocol.PilotVersion,
		},
	}
	// Actors and heartbeats outlive ctx while they drain.
	life, stop := context.WithCancel(context.WithoutCancel(ctx))
	defer stop()
	group, life := errgroup.WithContext(life)
	group.Go(func() error { return s.beat(life) })
	group.Go(func() error {
		defer stop()
		var actors sync.WaitGroup
		err := s.recruit(ctx, life, &actors)
		// An actor deep in a long count cannot be interrupted, so this wait is bounded.
		drained := make(chan struct{})
		go func() {
			actors.Wait()
			close(drained)
		}()
		select {
		case <-drained:
		case <-life.Done():
		case <-time.After(o.DrainTime):
			o.Log.Warn("leaving with chains that have not committed; they go on from their last checkpoints")
		}
		return err
	})
	if err := group.Wait(); !errors.Is(err, context.Canceled) {
		return err
	}
	return nil
}

// recruit starts an actor for each lease that it can get, until ctx ends.
func (s *supervisor) recruit(ctx, life context.Context, actors *sync.WaitGroup) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(life, cancel)()
	for ctx.Err() == nil {
		s.mu.Lock()
		ask := protocol.Ask{Profile: s.profile, FreeCores: s.freeCores, FreeMemory: s.freeMemory}
		s.mu.Unlock()
		if ask.FreeCores == 0 {
			select {
			case <-s.freed:
			case <-ctx.Done():
			}
			continue
		}
		grant, err := bus.Call(ctx, s.conn, protocol.AskCall, &ask)
		if ctx.Err() != nil {
			break
		}
		if err != nil {
			return err
		}
		for _, lease := range grant.Leases {
			a := s.admit(life, lease, ctx.Done())
			actors.Go(a.run)
		}
	}
	return nil
}

func (s *supervisor) admit(life context.Context, lease protocol.Lease, drain <-chan struct{}) *actor {
	a := &actor{supervisor: s, lease: lease, drain: drain}
	a.ctx, a.revoke = context.WithCancel(life)
	memory := lease.Job.Memory(lease.Task.Chain == protocol.Pilot)
	s.change(func() { s.actors[lease.Epoch], s.freeCores, s.freeMemory = a, s.freeCores-1, s.freeMemory-memory })
	a.freeCore = sync.OnceFunc(func() {
		<-s.cores
		s.change(func() { s.freeCores++ })
	})
	a.leave = func() {
		a.revoke()
		s.change(func() {
			delete(s.actors, lease.Epoch)
			s.freeMemory += memory
		})
		a.freeCore()
	}
	return a
}

func (s *supervisor) change(do func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	do()
	select {
	case s.freed <- struct{}{}:
	default:
	}
}

// beat keeps the leases alive, and stops the actors of those that are lost.
func (s *supervisor) beat(ctx context.Context) error {
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(heartbeatTime):
		}
		s.mu.Lock()
		actors := maps.Clone(s.actors)
		s.mu.Unlock()
		if err := s.sendBeats(ctx, actors); err != nil {
			return err
		}
	}
}

// sendBeats sends at least one heartbeat, and more if the leases do not fit in one.
func (s *supervisor) sendBeats(ctx context.Context, actors map[uint64]*actor) error {
	var beats []protocol.Beat
	for epoch, a := range actors {
		beats = append(beats, protocol.Beat{Task: a.lease.Task, Epoch: epoch, Steps: a.steps.Load()})
	}
	for more := true; more; more = len(beats) > 0 {
		count := min(len(beats), beatsPerMessage)
		heartbeat := protocol.Heartbeat{Profile: s.profile, Beats: beats[:count]}
		beats = beats[count:]
		revoked, err := bus.Call(ctx, s.conn, protocol.HeartbeatCall, &heartbeat)
		if err != nil {
			return err
		}
		for _, epoch := range revoked.Epochs {
			if a := actors[epoch]; a != nil {
				a.revoke()
			}
		}
	}
	return nil
}
