package coordinator

import (
	"errors"
	"io"
	"sync"

	"github.com/hashicorp/raft"

	"github.com/nullswarm/nullswarm/protocol"
)

// fsm adapts the state to raft.FSM, and guards it for concurrent readers.
type fsm struct {
	mu      sync.RWMutex
	state   *state
	changed chan struct{} // closed, and replaced, at each change
	commits uint64
	// onUnreadable is called for the first entry that this release cannot apply. No
	// later entry is applied either, and the node must stop.
	onUnreadable func(error)
	halted       error
}

var _ raft.FSM = (*fsm)(nil)

// read calls view with the state locked, and returns a channel that is closed at the
// next change. view must not keep references into the state.
func (f *fsm) read(view func(*state)) <-chan struct{} {
	f.mu.RLock()
	defer f.mu.RUnlock()
	view(f.state)
	return f.changed
}

func (f *fsm) notifyChange() {
	close(f.changed)
	f.changed = make(chan struct{})
}

// Apply implements raft.FSM. It returns an applyResult.
func (f *fsm) Apply(entry *raft.Log) any {
	c, err := protocol.Decode[command](entry.Data)
	f.mu.Lock()
	defer f.mu.Unlock()
	if err != nil && f.halted == nil {
		f.halted = err
		f.onUnreadable(err)
	}
	if f.halted != nil {
		return refuse("the coordinator's log is unreadable: %v", f.halted)
	}
	if c.Commit != nil {
		f.commits++
	}
	defer f.notifyChange()
	return f.state.apply(c)
}

// Snapshot implements raft.FSM.
func (f *fsm) Snapshot() (raft.FSMSnapshot, error) {
	f.mu.RLock()
	defer f.mu.RUnlock()
	if f.halted != nil {
		return nil, f.halted
	}
	return snapshot(f.state.records()), nil
}

// Restore implements raft.FSM.
func (f *fsm) Restore(source io.ReadCloser) error {
	restored, err := readSnapshot(source)
	if err != nil {
		return err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.state = restored
	f.notifyChange()
	return nil
}

type snapshot []record

func (s snapshot) Persist(sink raft.SnapshotSink) error {
	if err := writeSnapshot(sink, s); err != nil {
		return errors.Join(err, sink.Cancel())
	}
	return sink.Close()
}

func (snapshot) Release() {}
