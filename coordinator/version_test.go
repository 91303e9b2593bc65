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
// It is a snapshot of two studies at work, and then one entry of each kind.
func TestStateOfVersion1Opens(t *testing.T) {
	f := &fsm{changed: make(chan struct{}), unreadable: func(err error) { t.Error(err) }}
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
	p := &player{t: t, state: f.state, crew: newCrew(), leases: map[string]protocol.Lease{}}
	got := []string{p.play("show", []string{"s/a", "summary"}), p.play("news", []string{"s"}), p.play("ask", []string{"w", "as=A,B,C"})}
	want := []string{
		"running 8/12 mean 2.50 R-hat 0.96",
		"1:[0,3) 0:[2,5)",
		"t/b/pilot from 0 with out.t.0000000000000062.-1.4.1.checkpoint, s/a/1 from 3",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestALaterVersionsEntryStopsTheNode(t *testing.T) {
	var fault error
	f := &fsm{state: new(state), changed: make(chan struct{}), unreadable: func(err error) { fault = err }}
	f.Apply(&raft.Log{Data: []byte{0x92, protocol.Version + 1, 0x80}})
	f.Apply(&raft.Log{Data: protocol.Encode(&command{Submit: &protocol.Submit{Study: id("s")}})})
	if _, err := f.Snapshot(); fault == nil || err == nil || len(f.state.studies) > 0 {
		t.Errorf("fault %v, snapshot error %v, %d studies", fault, err, len(f.state.studies))
	}
}
