package coordinator

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/nullswarm/nullswarm/internal/bus"
)

const (
	// A sweep reads every name in the store, so a large store is swept less often.
	blobsPerSweepTime = 20000
	// refusalTime gives the servers of NATS time to start, before their refusal counts.
	refusalTime = 15 * time.Second
	// A study has stalled after this many sweeps that found no way to make room.
	stalledSweeps = 10
	// maxLogPause is the longest time between two lines about a failure that lasts.
	maxLogPause = 5 * time.Minute
)

// storeState is what the leader knows of the store.
type storeState struct {
	bytes     int64
	foundFull time.Time // when a worker last found it full
	// fullSweeps counts the sweeps since the last commit at which nothing could make room.
	fullSweeps int

	problem      error         // why the latest attempt to open it failed
	refusedSince time.Time     // since when NATS has refused to hold it; zero if it has not
	opened       chan struct{} // closed while it is open
}

// hasRoom reports whether new leases are worth granting. It leaves a margin for
// those that are running.
func (u *storeState) hasRoom(limit int64, now time.Time) bool {
	return u.bytes < limit/8*7 && now.Sub(u.foundFull) > 2*sweepTime
}

func (u *storeState) isOpen() bool {
	select {
	case <-u.opened:
		return true
	default:
		return false
	}
}

// record notes the result of an attempt to open the store.
func (u *storeState) record(problem error, now time.Time) {
	u.problem = problem
	switch {
	case problem == nil && !u.isOpen():
		close(u.opened)
	case problem != nil && u.isOpen():
		u.opened = make(chan struct{})
	}
	if !errors.Is(problem, bus.ErrStoreRefused) {
		u.refusedSince = time.Time{}
	} else if u.refusedSince.IsZero() {
		u.refusedSince = now
	}
}

// refusedForGood reports whether NATS has refused for so long that waiting will not help.
func (u *storeState) refusedForGood(now time.Time) bool {
	return !u.refusedSince.IsZero() && now.Sub(u.refusedSince) > refusalTime
}

// maintainStore makes the store, again if it is lost, and sweeps it. JetStream
// elects more slowly than Raft, so only submissions wait for this.
func (l *leader) maintainStore(ctx context.Context) {
	var failures failureLog
	for open := false; ; {
		var err error
		pause := sweepTime
		if open {
			var blobs int
			blobs, err = l.sweep(ctx)
			failures.note(ctx, l.options.Log, "the sweep of the store failed", err)
			pause *= time.Duration(1 + blobs/blobsPerSweepTime)
		} else {
			err = l.openStore(ctx)
		}
		if !open && err != nil {
			failures.note(ctx, l.options.Log, "the store cannot be opened", err)
			if !errors.Is(err, bus.ErrStoreRefused) {
				pause = tickTime // Its election may end at any moment.
			}
		}
		open = err == nil
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
	}
}

func (l *leader) openStore(ctx context.Context) error {
	err := l.conn.OpenStore(ctx, l.options.Replicas, l.options.StoreLimit)
	if errors.Is(err, bus.ErrNotUpdated) { // What it holds must stay within reach.
		l.options.Log.Error("the store is used as it is", "error", err)
		err = nil
	}
	if err != nil && ctx.Err() == nil && l.options.Group == nil {
		l.fail(err) // Nobody else can mend a store within this process.
	}
	l.look(func(*state) { l.store.record(err, time.Now()) })
	return err
}

// awaitStore returns nil once the store is open, or soon the reason why it is not.
func (l *leader) awaitStore(ctx context.Context) error {
	var opened <-chan struct{}
	l.look(func(*state) { opened = l.store.opened })
	select {
	case <-opened:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(holdTime):
	}
	err := errors.New("the store is not open yet")
	l.look(func(*state) {
		if l.store.problem != nil {
			err = fmt.Errorf("%w: %w", err, l.store.problem)
		}
	})
	return err
}

// A failureLog reports the failures of a repeated task, at pauses that double. They are
// warnings at first, and errors once they have lasted.
type failureLog struct {
	since  time.Time // zero unless the task is failing
	logged time.Time
}

func (f *failureLog) note(ctx context.Context, log *slog.Logger, message string, err error) {
	now := time.Now()
	switch {
	case err == nil || ctx.Err() != nil:
		f.since = time.Time{}
		return
	case f.since.IsZero():
		f.since = now
	case now.Sub(f.logged) < min(max(f.logged.Sub(f.since), time.Second), maxLogPause):
		return
	}
	level := slog.LevelWarn
	if now.Sub(f.since) > refusalTime {
		level = slog.LevelError
	}
	log.Log(ctx, level, message, "error", err)
	f.logged = now
}
