package coordinator

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/protocol"
)

const (
	holdTime  = 500 * time.Millisecond // for which a question with no answer yet is held
	tickTime  = 250 * time.Millisecond
	sweepTime = time.Second
)

// A leader is what a coordinator knows only while it leads.
type leader struct {
	*Coordinator
	conn *bus.Conn
	asks chan *pendingAsk

	mu    sync.Mutex // taken after the fsm's
	crew  crew
	store storeState
}

// lead serves until ctx ends. The caller ignores an error that comes after that.
func (c *Coordinator) lead(ctx context.Context, conn *bus.Conn) error {
	// Leadership is announced before the log is applied.
	c.retryUntilSuccess(ctx, "the log is not yet applied", func(ctx context.Context) error {
		return await(ctx, c.raft.Barrier(0))
	})
	if err := ctx.Err(); err != nil {
		return err
	}
	l := &leader{Coordinator: c, conn: conn, asks: make(chan *pendingAsk, 1024), crew: newCrew()}
	l.store.opened = make(chan struct{})
	if c.options.Group == nil {
		l.expire(ctx, (*state).allLeases) // their holders died with the last process
	}
	if err := errors.Join(
		bus.Serve(ctx, conn, protocol.AskCall, l.ask),
		bus.Serve(ctx, conn, protocol.HeartbeatCall, l.heartbeat),
		bus.Serve(ctx, conn, protocol.CommitCall, l.commit),
		bus.Serve(ctx, conn, protocol.ReturnCall, l.giveBack),
		bus.Serve(ctx, conn, protocol.SubmitCall, l.submit),
		bus.Serve(ctx, conn, protocol.WatchCall, l.watch),
		bus.Serve(ctx, conn, protocol.HoldingCall, l.hold),
		bus.Serve(ctx, conn, protocol.ControlCall, l.control),
		bus.Serve(ctx, conn, protocol.StatusCall, l.status),
		bus.Serve(ctx, conn, protocol.JoinCall, l.join),
	); err != nil {
		return err
	}
	c.options.Log.Info("leading")
	c.leader.Store(l)
	defer c.leader.Store(nil)

	var duties sync.WaitGroup
	duties.Go(func() { l.schedule(ctx) })
	duties.Go(func() { l.maintainStore(ctx) })
	duties.Go(func() { c.retryUntilSuccess(ctx, "a coordinator has no vote yet", l.seatPeers) })
	every(ctx, tickTime, func(ctx context.Context) {
		l.expire(ctx, func(s *state) []leaseID { return l.crew.overdue(s, time.Now()) })
	})
	duties.Wait()
	return nil
}

// retryUntilSuccess repeats try until it succeeds or ctx ends, as it does with the leadership.
func (c *Coordinator) retryUntilSuccess(ctx context.Context, message string, try func(context.Context) error) {
	var failures failureLog
	for {
		err := try(ctx)
		if err == nil {
			return
		}
		failures.note(ctx, c.options.Log, message, err)
		select {
		case <-ctx.Done():
			return
		case <-time.After(tickTime):
		}
	}
}

func every(ctx context.Context, period time.Duration, do func(context.Context)) {
	ticker := time.NewTicker(period)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			do(ctx)
		}
	}
}

// look calls see with the state and the leader's own knowledge held still.
func (l *leader) look(see func(*state)) <-chan struct{} {
	return l.fsm.read(func(s *state) {
		l.mu.Lock()
		defer l.mu.Unlock()
		see(s)
	})
}

func (s *state) allLeases() (leases []leaseID) {
	s.eachLease(func(at protocol.Task, t *task) { leases = append(leases, leaseID{at, t.Epoch}) })
	return leases
}

func (l *leader) expire(ctx context.Context, choose func(*state) []leaseID) {
	var leases []leaseID
	l.look(func(s *state) { leases = choose(s) })
	for some := range slices.Chunk(leases, maxGrants) {
		_, err := l.propose(ctx, &command{Expire: some})
		if err == nil {
			l.options.Log.Info("leases expired", "count", len(some))
		} else if ctx.Err() == nil {
			l.options.Log.Warn("overdue leases have not expired yet", "error", err)
		}
	}
}
