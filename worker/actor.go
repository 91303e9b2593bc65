package worker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/protocol"
)

const (
	sliceTime = 100 * time.Millisecond // between two looks at the mailbox
	// A checkpoint comes every checkpointTime, or less often if one would otherwise
	// be on its way for more than 1/checkpointShare of the time.
	checkpointTime  = 1500 * time.Millisecond
	checkpointShare = 8
	// A chain that ends sooner than this keeps no checkpoint: it is as quick to run again.
	worthKeeping = 100 * time.Millisecond
)

// A blob is the parts that are stored as one, or nil for none.
type blob [][]byte

// A course is the work of one lease: a pilot, or a replica chain.
type course interface {
	// advance works until ctx ends, which is no error, or a segment is full.
	advance(ctx context.Context) (done bool, err error)
	steps() int64
	// harvest moves what was finished since the last call into c, and returns
	// the segment that c.Segment describes.
	harvest(c *protocol.Commit) (segment blob)
	// checkpoint returns the whole state, from which sample next comes, or nil.
	checkpoint() (state blob, next int64)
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
	a.cores <- struct{}{} // it may be on loan for a moment
	err := a.work()
	if err == nil || errors.Is(err, errLeaseEnded) || a.ctx.Err() != nil {
		return
	}
	back := protocol.Return{Task: a.lease.Task, Epoch: a.lease.Epoch, Cause: protocol.CauseFailure}
	back.Reason = protocol.Shorten(err.Error(), protocol.MaxReasonSize)
	if s := (setback{}); errors.As(err, &s) {
		back.Cause = s.cause
	} else if errors.Is(err, bus.ErrFull) {
		back.Cause = protocol.CauseStoreFull
	}
	a.options.Log.Warn("giving up a lease", "job", a.lease.Job.Title, "chain", a.lease.Task.Chain, "cause", back.Cause, "error", err)
	_, err = bus.Call(a.ctx, a.conn, protocol.ReturnCall, &back)
	if err != nil && a.ctx.Err() == nil {
		a.options.Log.Warn("the lease was not returned, and will expire", "error", err)
	}
}

// recoverInto makes a panic fail one task, and not the worker.
func recoverInto(err *error) {
	if fault := recover(); fault != nil {
		*err = fmt.Errorf("internal error: %v", fault)
	}
}

func (a *actor) work() (err error) {
	defer recoverInto(&err)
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
		c, err = newSurvey(in, &a.lease.Job, m, a.cores.both)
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
	if err != nil && !errors.Is(err, bus.ErrDamaged) {
		return err // It says nothing against the checkpoint.
	}
	if err == nil {
		err = c.restore(data)
	}
	if err != nil {
		return setback{protocol.CauseCheckpoint, err}
	}
	return nil
}

// drive advances c while its latest commit is on its way.
func (a *actor) drive(c course) error {
	ctx, stop := context.WithCancelCause(a.ctx)
	defer stop(nil)
	var delivery sync.WaitGroup
	defer delivery.Wait()
	began := time.Now()
	var due atomic.Int64 // when the next checkpoint is, since began
	due.Store(int64(checkpointTime))
	for {
		slice, cancel := context.WithTimeout(ctx, sliceTime)
		done, err := c.advance(slice)
		full := slice.Err() == nil
		cancel()
		if err = cmp.Or(context.Cause(ctx), err); err != nil {
			return err
		}
		a.steps.Store(c.steps())
		age, last := time.Since(began), done || a.draining()
		keep := int64(age) > due.Load() || last && (!done || age > worthKeeping || a.lease.Checkpoint.Name != "")
		if !last && !full && !keep {
			continue
		}
		if last {
			a.freeCore()
		}
		if delivery.Wait(); ctx.Err() != nil {
			return context.Cause(ctx)
		}
		packed := time.Now()
		p := a.pack(c, keep, last)
		if last {
			return a.deliver(ctx, p)
		}
		if keep {
			due.Store(math.MaxInt64)
		}
		delivery.Go(func() {
			if err := a.deliver(ctx, p); err != nil {
				stop(err)
			}
			if keep {
				due.Store(int64(time.Since(began) + max(checkpointTime, checkpointShare*time.Since(packed))))
			}
		})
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
