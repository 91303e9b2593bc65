package coordinator

import (
	"bytes"
	"testing"

	"github.com/nullswarm/nullswarm/protocol"
)

// stateWithChains returns a state with one job, each of whose chains has one segment.
func stateWithChains(t *testing.T, chains int) *state {
	s := new(state)
	job := protocol.Job{ID: id("a"), Chains: chains, Samples: int64(chains)}
	jobs := []protocol.Submission{{Job: job, Survey: testSurvey()}}
	s.apply(&command{Submit: &protocol.Submit{Study: id("s"), Jobs: jobs}})
	for c := range chains {
		at := protocol.Task{Study: id("s"), Job: id("a"), Chain: c}
		lease := s.apply(&command{Grant: []assignment{{at, "w"}}}).leases[0]
		output := protocol.Output{Task: at, Epoch: lease.Epoch, Sequence: 1, Kind: "checkpoint"}
		ref := protocol.Ref{Name: output.Name(), Size: 1 << 40, Digest: protocol.Digest(nil)}
		commit := protocol.Commit{
			Task:       at,
			Epoch:      lease.Epoch,
			Sequence:   1,
			Segment:    protocol.Span{Count: 1, Ref: ref},
			Checkpoint: protocol.Checkpoint{Next: 1, Ref: ref},
			Moments:    []float64{1, 0, 0},
		}
		if !s.apply(&command{Commit: &commit}).held {
			t.Fatalf("chain %d: the commit was refused", c)
		}
	}
	return s
}

func TestNewsPagesFitInAMessage(t *testing.T) {
	const chains = 4000
	st := stateWithChains(t, chains).studies[0]
	reported := map[int]int{}
	pages := 0
	for news := (&protocol.News{More: true}); news.More; pages++ {
		news = st.news(news.Revision)
		if size := len(protocol.Encode(news)); size > 900<<10 {
			t.Fatalf("a page of %d bytes", size)
		}
		for _, item := range news.Segments {
			reported[item.Chain]++
		}
	}
	for c := range chains {
		if reported[c] != 1 || pages < 2 {
			t.Fatalf("chain %d was reported %d times, in %d pages", c, reported[c], pages)
		}
	}
}

func TestTruncatedSnapshotIsRefused(t *testing.T) {
	records := stateWithChains(t, 3).records()
	var whole, withoutLast bytes.Buffer
	if err := writeSnapshot(&whole, records); err != nil {
		t.Fatal(err)
	}
	if err := writeSnapshot(&withoutLast, records[:len(records)-1]); err != nil {
		t.Fatal(err)
	}
	for _, data := range [][]byte{nil, withoutLast.Bytes(), whole.Bytes()[:whole.Len()-1]} {
		if _, err := readSnapshot(bytes.NewReader(data)); err == nil {
			t.Errorf("%d of %d bytes were accepted", len(data), whole.Len())
		}
	}
}
