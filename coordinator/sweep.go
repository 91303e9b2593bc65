package coordinator

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/nullswarm/nullswarm/protocol"
)

// sweep removes the blobs that the state does not need. It reads the state after
// the store, so it knows of every lease that could have written what it saw.
func (l *leader) sweep(ctx context.Context) (blobs int, err error) {
	listing, err := l.conn.List(ctx)
	if err == nil {
		err = await(ctx, l.raft.VerifyLeader())
	}
	if err != nil {
		return len(listing.Names), err
	}
	var garbage []string
	l.look(func(s *state) {
		l.store.bytes = listing.Bytes
		garbage = s.garbage(listing.Names)
		full := !l.store.hasRoom(l.options.StoreLimit, time.Now())
		if full && len(garbage) == 0 && s.nothingToRelease() {
			l.store.fullSweeps++
		} else if len(s.studies) != 1 {
			l.store.fullSweeps = 0
		}
	})
	return len(listing.Names), l.conn.Purge(ctx, garbage, listing.Mark)
}

// nothingToRelease reports whether there is one study, which is not at work and has
// no samples that a client could collect.
func (s *state) nothingToRelease() bool {
	return len(s.studies) == 1 && s.studies[0].running() == 0 && len(s.segmentNames()) == 0
}

// garbage returns prefixes that cover the blobs to remove. Where all of a job's
// blobs can go, one prefix stands for them. Only the state can tell that, since
// names may lack some of the blobs in the store.
func (s *state) garbage(names []string) (prefixes []string) {
	committed, usesStore := s.segmentNames(), map[*job]bool{}
	for _, st := range s.studies {
		for _, j := range st.jobs {
			usesStore[j] = slices.ContainsFunc(j.tasks, task.usesStore)
		}
	}
	for _, name := range names {
		coversOthers := strings.ContainsAny(name, "*>") || strings.Count(name, ".") <= 3
		if committed[name] || s.needs(name) || coversOthers {
			continue
		}
		if o, ok := protocol.ParseOutput(name); ok {
			_, j, _ := s.find(protocol.Task{Study: o.Study, Job: o.Job, Chain: protocol.Pilot})
			if !usesStore[j] {
				name = protocol.OutputPrefix + o.Study + "." + o.Job
			}
		}
		prefixes = append(prefixes, name)
	}
	slices.Sort(prefixes)
	return slices.Compact(prefixes)
}

// usesStore reports whether the task refers to an output, or may be writing one.
func (t task) usesStore() bool {
	return t.Worker != "" || len(t.Segments) > 0 || t.Checkpoint.Ref.Name != "" || t.Fallback.Ref.Name != ""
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
