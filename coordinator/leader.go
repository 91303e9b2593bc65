package coordinator

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/nullswarm/nullswarm/chain"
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
	store storeUse
}

// lead serves until ctx ends.
func (c *Coordinator) lead(ctx context.Context, conn *bus.Conn) error {
	// Leadership is announced before the log is applied.
	for await(ctx, c.raft.Barrier(0)) != nil {
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(tickTime):
		}
	}
	l := &leader{Coordinator: c, conn: conn, asks: make(chan *pendingAsk, 1024), crew: newCrew()}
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
	duties.Go(func() { l.keepStore(ctx) })
	duties.Go(func() { _ = l.seatPeers(ctx) }) // if it fails, there is a new leader
	every(ctx, tickTime, func(ctx context.Context) {
		l.expire(ctx, func(s *state) []leaseID { return l.crew.overdue(s, time.Now()) })
	})
	duties.Wait()
	return nil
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
		if _, err := l.propose(ctx, &command{Expire: some}); err == nil {
			l.options.Log.Info("leases expired", "count", len(some))
		}
	}
}

func checkProfile(p *protocol.Profile) error {
	if p.KernelVersion != chain.Version || p.PilotVersion != protocol.PilotVersion {
		return bus.Refuse("the worker has kernel version %d and pilot version %d, and the coordinator %d and %d: use one release of nullswarm everywhere",
			p.KernelVersion, p.PilotVersion, chain.Version, protocol.PilotVersion)
	}
	if p.Worker == "" || len(p.Worker) > 256 || p.Cores < 1 {
		return bus.Refuse("a worker needs a name of up to 256 bytes, and a core")
	}
	return nil
}

func (l *leader) heartbeat(_ context.Context, q *protocol.Heartbeat) (*protocol.Revocation, error) {
	if err := checkProfile(&q.Profile); err != nil {
		return nil, err
	}
	var revoked protocol.Revocation
	l.look(func(s *state) { revoked.Epochs = l.crew.hear(s, q, time.Now()) })
	return &revoked, nil
}

func (l *leader) commit(ctx context.Context, q *protocol.Commit) (*protocol.Receipt, error) {
	l.look(func(s *state) {
		if s.holds(q.Task, q.Epoch) {
			l.crew.advance(protocol.Beat{Task: q.Task, Epoch: q.Epoch, Steps: q.Steps}, time.Now())
			q.Last = q.Last || l.crew.shouldYield(s, q.Epoch, time.Now())
		}
	})
	result, err := l.propose(ctx, &command{Commit: q})
	return &protocol.Receipt{Held: result.held}, err
}

func (l *leader) giveBack(ctx context.Context, q *protocol.Return) (*protocol.Receipt, error) {
	const longestReason = 4096
	q.Reason = q.Reason[:min(len(q.Reason), longestReason)]
	l.options.Log.Warn("lease returned", "job", q.Task.Job, "chain", q.Task.Chain, "cause", q.Cause, "reason", q.Reason)
	if q.Cause == protocol.CauseStoreFull {
		l.look(func(*state) { l.store.refused = time.Now() })
	}
	_, err := l.propose(ctx, &command{Return: q})
	return &protocol.Receipt{}, err
}

func (l *leader) submit(ctx context.Context, q *protocol.Submit) (*protocol.Done, error) {
	if !protocol.IsID(q.Study) {
		return nil, bus.Refuse("study ID %q is malformed", q.Study)
	}
	for i := range q.Jobs {
		if err := q.Jobs[i].Job.Check(); err != nil {
			return nil, bus.Refusal(err.Error())
		}
	}
	_, err := l.propose(ctx, &command{Submit: q})
	return &protocol.Done{}, err
}

func (l *leader) hold(ctx context.Context, q *protocol.Holdings) (*protocol.Done, error) {
	for _, h := range q.Chains {
		if h.Damaged != "" {
			l.options.Log.Warn("a damaged segment will be computed again", "job", h.Job, "chain", h.Chain)
		}
	}
	_, err := l.propose(ctx, &command{Holdings: q})
	return &protocol.Done{}, err
}

func (l *leader) control(ctx context.Context, q *protocol.Control) (*protocol.Done, error) {
	if !slices.Contains([]protocol.Action{protocol.Pause, protocol.Resume, protocol.Cancel, protocol.Delete}, q.Action) {
		return nil, bus.Refuse("unknown action %q", q.Action)
	}
	_, err := l.propose(ctx, &command{Control: q})
	return &protocol.Done{}, err
}

func (l *leader) watch(ctx context.Context, q *protocol.Watch) (*protocol.News, error) {
	timeout := time.After(holdTime)
	for patient := true; ; {
		var news *protocol.News
		var st *study
		changed := l.look(func(s *state) {
			if st = s.study(q.Study); st != nil && (!patient || st.changedAfter(q.After)) {
				news = st.news(q.After)
				news.Progress = l.progress(s, st)
			}
		})
		if news != nil {
			return news, nil
		}
		if st == nil {
			// Only a leader that is still one may say that a study is gone.
			if err := await(ctx, l.raft.VerifyLeader()); err != nil {
				return nil, err
			}
			return nil, bus.Refusal(unknownStudy(q.Study))
		}
		select {
		case <-changed:
		case <-timeout:
			patient = false
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}
