package worker

import (
	"context"
	"errors"

	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/protocol"
)

// A parcel is a commit with the blobs that it will refer to. It shares no memory
// with its course.
type parcel struct {
	commit              protocol.Commit
	segment, checkpoint blob
}

// errLeaseEnded is no failure: the task is done, paused, or another worker's.
var errLeaseEnded = errors.New("the lease has ended")

func (a *actor) pack(c course, withCheckpoint, last bool) *parcel {
	a.sequence++
	p := &parcel{commit: protocol.Commit{Task: a.lease.Task, Epoch: a.lease.Epoch, Sequence: a.sequence, Steps: c.steps(), Last: last}}
	p.segment = c.harvest(&p.commit)
	if withCheckpoint {
		p.checkpoint, p.commit.Checkpoint.Next = c.checkpoint()
	}
	return p
}

// deliver stores the blobs, awaits their acknowledgement, then commits their references.
func (a *actor) deliver(ctx context.Context, p *parcel) (err error) {
	defer recoverInto(&err)
	commit := &p.commit
	put := func(kind string, data blob) (ref protocol.Ref) {
		if data != nil && err == nil {
			name := protocol.Output{Task: commit.Task, Epoch: commit.Epoch, Sequence: commit.Sequence, Kind: kind}.Name()
			ref, err = a.conn.Put(ctx, name, data...)
		}
		return ref
	}
	commit.Segment.Ref, commit.Checkpoint.Ref = put("segment", p.segment), put("checkpoint", p.checkpoint)
	if err != nil {
		return err
	}
	receipt, err := bus.Call(ctx, a.conn, protocol.CommitCall, commit)
	if err == nil && !receipt.Held {
		return errLeaseEnded
	}
	return err
}
