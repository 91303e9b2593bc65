package coordinator

import (
	"context"
	"slices"
	"time"

	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/internal/feature"
	"github.com/nullswarm/nullswarm/protocol"
)

func checkProfile(p *protocol.Profile) error {
	if p.KernelVersion != protocol.BaseVersion || p.PilotVersion != protocol.BaseVersion {
		return bus.Refuse("the worker has kernel version %d and pilot version %d, "+
			"and the coordinator %d and %d: use one release of nullswarm everywhere",
			p.KernelVersion, p.PilotVersion, protocol.BaseVersion, protocol.BaseVersion)
	}
	if p.Worker == "" || len(p.Worker) > 256 || p.Cores < 1 {
		return bus.Refuse("a worker needs a name of up to 256 bytes, and a core")
	}
	return nil
}

func (l *leader) heartbeat(
	_ context.Context, q *protocol.Heartbeat,
) (*protocol.Revocation, error) {
	if err := checkProfile(&q.Profile); err != nil {
		return nil, err
	}
	var revoked protocol.Revocation
	l.withState(func(s *state) { revoked.Epochs = l.tracker.handleHeartbeat(s, q, time.Now()) })
	return &revoked, nil
}

func (l *leader) commit(ctx context.Context, q *protocol.Commit) (*protocol.Receipt, error) {
	l.withState(func(s *state) {
		if s.hasLease(q.Task, q.Epoch) {
			beat := protocol.Beat{Task: q.Task, Epoch: q.Epoch, Steps: q.Steps}
			l.tracker.recordProgress(beat, time.Now())
			l.store.fullSweeps = 0
			q.Last = q.Last || l.tracker.shouldPreempt(s, q.Epoch, time.Now())
		}
	})
	result, err := l.propose(ctx, &command{Commit: q})
	return &protocol.Receipt{Held: result.held}, err
}

func (l *leader) returnLease(ctx context.Context, q *protocol.Return) (*protocol.Receipt, error) {
	q.Reason = protocol.Shorten(q.Reason, protocol.MaxReasonSize)
	l.options.Log.Warn("lease returned",
		"job", q.Task.Job, "chain", q.Task.Chain, "cause", q.Cause, "reason", q.Reason)
	if q.Cause == protocol.CauseStoreFull {
		l.withState(func(*state) { l.store.lastFull = time.Now() })
	}
	_, err := l.propose(ctx, &command{Return: q})
	return &protocol.Receipt{}, err
}

// checkJob returns an error unless this release understands all of a job.
func checkJob(job *protocol.Job) error {
	if err := feature.Check(job.Features(), feature.Supported(), "the coordinator"); err != nil {
		return err
	}
	return job.Check()
}

func (l *leader) submit(ctx context.Context, q *protocol.Submit) (*protocol.Done, error) {
	if !protocol.IsID(q.Study) {
		return nil, bus.Refuse("study ID %q is malformed", q.Study)
	}
	for i := range q.Jobs {
		if err := checkJob(&q.Jobs[i].Job); err != nil {
			return nil, bus.Refusal(err.Error())
		}
	}
	if err := l.awaitStore(ctx); err != nil {
		return nil, err
	}
	_, err := l.propose(ctx, &command{Submit: q})
	return &protocol.Done{}, err
}

func (l *leader) holdings(ctx context.Context, q *protocol.Holdings) (*protocol.Done, error) {
	for _, h := range q.Chains {
		if h.Damaged != "" {
			l.options.Log.Warn("a damaged segment will be computed again",
				"job", h.Job, "chain", h.Chain)
		}
	}
	_, err := l.propose(ctx, &command{Holdings: q})
	return &protocol.Done{}, err
}

func (l *leader) control(ctx context.Context, q *protocol.Control) (*protocol.Done, error) {
	actions := []protocol.Action{protocol.Pause, protocol.Resume, protocol.Cancel, protocol.Delete}
	if !slices.Contains(actions, q.Action) {
		return nil, bus.Refuse("unknown action %q", q.Action)
	}
	_, err := l.propose(ctx, &command{Control: q})
	return &protocol.Done{}, err
}

func (l *leader) watch(ctx context.Context, q *protocol.Watch) (*protocol.News, error) {
	timeout := time.After(longPollTime)
	timedOut := false
	for {
		var news *protocol.News
		var st *study
		var refusal error
		changed := l.withState(func(s *state) {
			if l.store.refusedPermanently(time.Now()) {
				refusal = l.store.problem
			}
			st = s.study(q.Study)
			if st != nil && (timedOut || st.changedAfter(q.After)) {
				news = st.news(q.After)
				news.Progress = l.progress(s, st)
			}
		})
		if refusal != nil {
			return nil, refusal
		}
		if news != nil {
			return news, nil
		}
		if st == nil {
			return nil, l.refuseUnknownStudy(ctx, q.Study)
		}
		select {
		case <-changed:
		case <-timeout:
			timedOut = true
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

// refuseUnknownStudy returns the refusal for a study that does not exist. It first
// verifies that this node still leads, because a former leader's state may be stale.
func (l *leader) refuseUnknownStudy(ctx context.Context, id string) error {
	if err := await(ctx, l.raft.VerifyLeader()); err != nil {
		return err
	}
	return bus.Refusal(unknownStudy(id))
}
