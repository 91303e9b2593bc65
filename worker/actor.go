package worker

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/protocol"
)

const (
	sliceTime = 100 * time.Millisecond // between two looks at the mailbox
	// A commit comes every commitTime, or less often if it would otherwise take
	// more than 1/commitShare of the time.
	commitTime  = 1500 * time.Millisecond
	commitShare = 15
	// A chain that ends sooner than this keeps no checkpoint: it is as quick to run again.
	worthKeeping = 100 * time.Millisecond
)

// A course is the work of one lease: a pilot, or a replica chain.
type course interface {
	// advance works until ctx ends, which is no error, or a segment is full.
	advance(ctx context.Context) (done bool, err error)
	steps() int64
	// harvest moves what was finished since the last call into c, and returns
	// the segment that c.Segment describes.
	harvest(c *protocol.Commit) (segment []byte)
	// checkpoint returns the whole state, from which sample next comes, or nil.
	checkpoint() (data []byte, next int64)
	restore(checkpoint []byte) error
}

// unlessEnded drops an error that only says that ctx has ended.
func unlessEnded(ctx context.Context, err error) error {
	if errors.Is(err, ctx.Err()) {
		return nil
	}
	return err
}

// An actor advances one lease. Its mailbox is ctx, which ends when the lease is
// revoked, and drain, which asks it to commit and stop.
type actor struct {
	*supervisor
	lease  protocol.Lease
	ctx    context.Context
	revoke context.CancelFunc
	drain  <-chan struct{}

	freeCore, leave func()
	steps           atomic.Int64
	sequence        uint64
}

// A setback is an error that is no fault of the task.
type setback struct {
	cause protocol.Cause
	error
}

func (a *actor) run() {
	defer a.leave()
	err := a.work()
	if err == nil || a.ctx.Err() != nil {
		return
	}
	back := protocol.Return{Task: a.lease.Task, Epoch: a.lease.Epoch, Cause: protocol.CauseFailure, Reason: err.Error()}
	if s := (setback{}); errors.As(err, &s) {
		back.Cause = s.cause
	} else if errors.Is(err, bus.ErrFull) {
		back.Cause = protocol.CauseStoreFull
	}
	a.options.Log.Warn("giving up a lease", "job", a.lease.Job.Title, "chain", a.lease.Task.Chain, "cause", back.Cause, "error", err)
	_, _ = bus.Call(a.ctx, a.conn, protocol.ReturnCall, &back) // otherwise the lease expires
}

func (a *actor) work() (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("internal error: %v", fault)
		}
	}()
	if err := a.lease.Job.Check(); err != nil {
		return err
	}
	in, release, err := a.inputs.get(a.ctx, a.conn, &a.lease.Job)
	if err != nil {
		return err
	}
	defer release()
	m, err := newMeter(a.ctx, in, &a.lease.Job, &a.options)
	if err != nil {
		return err
	}
	defer m.close()
	var c course
	if a.lease.Task.Chain == protocol.Pilot {
		c, err = newSurvey(in, &a.lease.Job, m)
	} else {
		c, err = newReplica(in, &a.lease, m)
	}
	if err != nil {
		return err
	}
	if err := a.resume(c); err != nil {
		return err
	}
	return a.drive(c)
}

func (a *actor) resume(c course) error {
	if a.lease.Checkpoint.Name == "" {
		return nil
	}
	data, err := a.conn.Get(a.ctx, a.lease.Checkpoint)
	if err == nil {
		err = c.restore(data)
	}
	if err != nil {
		return setback{protocol.CauseCheckpoint, err}
	}
	return nil
}

func (a *actor) drive(c course) error {
	began := time.Now()
	due := began.Add(commitTime)
	for {
		slice, cancel := context.WithTimeout(a.ctx, sliceTime)
		done, err := c.advance(slice)
		full := slice.Err() == nil
		cancel()
		if err = errors.Join(err, a.ctx.Err()); err != nil {
			return err
		}
		a.steps.Store(c.steps())
		now, last := time.Now(), done || a.draining()
		keep := now.After(due) || last && (!done || now.Sub(began) > worthKeeping || a.lease.Checkpoint.Name != "")
		if !last && !full && !keep {
			continue
		}
		if last {
			a.freeCore()
		}
		if held, err := a.commit(c, keep, last); err != nil || !held {
			return err
		}
		if keep {
			due = time.Now().Add(max(commitTime, commitShare*time.Since(now)))
		}
	}
}

func (a *actor) draining() bool {
	select {
	case <-a.drain:
		return true
	default:
		return false
	}
}

// commit stores the blobs, awaits their acknowledgement, then commits their references.
func (a *actor) commit(c course, withCheckpoint, last bool) (held bool, err error) {
	a.sequence++
	commit := protocol.Commit{Task: a.lease.Task, Epoch: a.lease.Epoch, Sequence: a.sequence, Steps: c.steps(), Last: last}
	put := func(kind string, data []byte) (ref protocol.Ref) {
		if data != nil && err == nil {
			name := protocol.Output{Task: commit.Task, Epoch: commit.Epoch, Sequence: commit.Sequence, Kind: kind}.Name()
			ref, err = a.conn.Put(a.ctx, name, data)
		}
		return ref
	}
	segment := c.harvest(&commit)
	commit.Segment.Ref = put("segment", segment)
	if withCheckpoint {
		data, next := c.checkpoint()
		commit.Checkpoint = protocol.Checkpoint{Next: next, Ref: put("checkpoint", data)}
	}
	if err != nil {
		return false, err
	}
	receipt, err := bus.Call(a.ctx, a.conn, protocol.CommitCall, &commit)
	return err == nil && receipt.Held, err
}
