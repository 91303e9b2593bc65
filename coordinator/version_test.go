package coordinator

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/hashicorp/raft"

	"github.com/nullswarm/nullswarm/protocol"
)

// testdata/version1 was written by the first release, and is never regenerated.
// It holds a snapshot of two running studies, followed by one log entry of each kind.
func TestVersion1StateOpens(t *testing.T) {
	f := &fsm{changed: make(chan struct{}), onUnreadable: func(err error) { t.Error(err) }}
	snapshot, err := os.Open("testdata/version1/snapshot.bin")
	if err != nil {
		t.Fatal(err)
	}
	defer snapshot.Close()
	if err := f.Restore(snapshot); err != nil {
		t.Fatal(err)
	}
	entries, _ := filepath.Glob("testdata/version1/entry-*.bin")
	for _, path := range entries {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		f.Apply(&raft.Log{Data: data})
	}
	r := &scriptRunner{
		t:       t,
		state:   f.state,
		tracker: newWorkerTracker(),
		leases:  map[string]protocol.Lease{},
	}
	got := []string{
		r.run("show", []string{"s/a", "summary"}),
		r.run("news", []string{"s"}),
		r.run("ask", []string{"w", "as=A,B,C"}),
	}
	want := []string{
		"running 8/12 mean 2.50 R-hat 0.96",
		"1:[0,3) 0:[2,5)",
		"t/b/pilot from 0 with out.t.0000000000000062.-1.4.1.checkpoint, s/a/1 from 3",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestEntryOfLaterVersionStopsTheNode(t *testing.T) {
	var reported error
	f := &fsm{
		state:        new(state),
		changed:      make(chan struct{}),
		onUnreadable: func(err error) { reported = err },
	}
	f.Apply(&raft.Log{Data: []byte{0x92, protocol.Version + 1, 0x80}})
	f.Apply(&raft.Log{Data: protocol.Encode(&command{Submit: &protocol.Submit{Study: id("s")}})})
	if _, err := f.Snapshot(); reported == nil || err == nil || len(f.state.studies) > 0 {
		t.Errorf("reported %v, snapshot error %v, %d studies", reported, err, len(f.state.studies))
	}
}
