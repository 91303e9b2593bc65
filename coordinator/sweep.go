package coordinator

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/protocol"
)

// A sweep reads every name in the store, so a large store is swept less often.
const blobsPerSweepTime = 20000

// storeUse is what the leader knows of the room in the store.
type storeUse struct {
	bytes   int64
	refused time.Time // when a worker last found it full
}

// hasRoom reports whether new leases are worth granting. It leaves a margin for
// those that are running.
func (u storeUse) hasRoom(limit int64, now time.Time) bool {
	return u.bytes < limit/8*7 && now.Sub(u.refused) > 2*sweepTime
}

// keepStore makes the store, again if it is lost, and sweeps it. JetStream
// elects more slowly than Raft, so nothing else waits for this.
func (l *leader) keepStore(ctx context.Context) {
	open := func() {
		if err := l.conn.OpenStore(ctx, l.options.Replicas, l.options.StoreLimit); err != nil && ctx.Err() == nil {
			l.fail(err)
		}
	}
	open()
	for pause := sweepTime; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
		blobs, err := l.sweep(ctx)
		if errors.Is(err, bus.ErrNoStore) { // after any other error, the next sweep tries again
			open()
		}
		pause = sweepTime * time.Duration(1+blobs/blobsPerSweepTime)
	}
}

// sweep removes the blobs that the state does not need. It reads the state after
// the store, so it knows of every lease that could have written what it saw.
func (l *leader) sweep(ctx context.Context) (blobs int, err error) {
	listing, err := l.conn.List(ctx)
	if err == nil {
		err = await(ctx, l.raft.VerifyLeader())
	}
	if err != nil {
		return 0, err
	}
	var garbage []string
	l.look(func(s *state) {
		l.store.bytes = listing.Bytes
		garbage = s.garbage(listing.Names)
	})
	return len(listing.Names), l.conn.Purge(ctx, garbage, listing.Mark)
}

// garbage returns prefixes that cover the blobs to remove. Where all of a job's
// blobs can go, one prefix stands for them.
func (s *state) garbage(names []string) (prefixes []string) {
	type group struct {
		dead []string
		live bool
	}
	groups, committed := map[string]*group{}, s.segmentNames()
	for _, name := range names {
		key := name
		if o, ok := protocol.ParseOutput(name); ok {
			key = protocol.OutputPrefix + o.Study + "." + o.Job
		}
		if groups[key] == nil {
			groups[key] = new(group)
		}
		if g := groups[key]; committed[name] || s.needs(name) {
			g.live = true
		} else if !strings.ContainsAny(name, "*>") && strings.Count(name, ".") > 3 { // else it would cover others
			g.dead = append(g.dead, name)
		}
	}
	for key, g := range groups {
		if !g.live && len(g.dead) > 0 {
			g.dead = []string{key}
		}
		prefixes = append(prefixes, g.dead...)
	}
	slices.Sort(prefixes)
	return prefixes
}

func (s *state) segmentNames() map[string]bool {
	names := map[string]bool{}
	for _, st := range s.studies {
		for _, j := range st.jobs {
			for i := range j.tasks {
				for _, g := range j.tasks[i].Segments {
					names[g.Span.Ref.Name] = true
				}
			}
		}
	}
	return names
}

// needs reports whether a blob that is no committed segment is referred to, or
// may be by a coming commit.
func (s *state) needs(name string) bool {
	if rest, ok := strings.CutPrefix(name, protocol.InputPrefix); ok {
		id, _, _ := strings.Cut(rest, ".")
		return s.study(id) != nil
	}
	o, ok := protocol.ParseOutput(name)
	_, _, t := s.find(o.Task)
	if !ok || t == nil {
		return false
	}
	return s.holds(o.Task, o.Epoch) && o.Sequence > t.Sequence ||
		name == t.Checkpoint.Ref.Name || name == t.Fallback.Ref.Name
}
