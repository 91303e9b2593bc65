package worker

import (
	"context"
	"reflect"
	"slices"
	"testing"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/generate"
	"github.com/nullswarm/nullswarm/internal/stats"
	"github.com/nullswarm/nullswarm/protocol"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// brief is a context that ends after a few looks.
type brief struct {
	context.Context
	looks int
}

func (c *brief) Err() error {
	if c.looks--; c.looks < 0 {
		return context.Canceled
	}
	return nil
}

func testInput() *input {
	g := must(generate.PowerLaw(60, 200, 2.5, 1))
	return &input{network: &protocol.Network{Graph: g, Directed: true}, curves: stats.NewCurves(g)}
}

func testLease(exact bool) protocol.Lease {
	return protocol.Lease{
		Task: protocol.Task{Chain: 1}, Columns: []string{"hamming"}, SegmentSize: 1 << 20,
		Job: protocol.Job{Seed: 3, Chains: 2, Samples: 12, BurnIn: 30000, Thin: 30000, Exact: exact, Graphs: true, Stats: []string{"hamming"}},
	}
}

func start(t *testing.T, in *input, lease protocol.Lease, checkpoint []byte) *replica {
	r := must(newReplica(in, &lease, must(newMeter(t.Context(), in, &lease.Job, &Options{}))))
	if checkpoint != nil {
		if err := r.restore(checkpoint); err != nil {
			t.Fatal(err)
		}
	}
	return r
}

// gather adds what a replica has finished to all.
func gather(all *protocol.Segment, r *replica) {
	data := r.harvest(new(protocol.Commit))
	if data == nil {
		return
	}
	s := must(protocol.DecodeSegment(slices.Concat(data...)))
	all.Hashes, all.Accepted, all.Moved = append(all.Hashes, s.Hashes...), append(all.Accepted, s.Accepted...), append(all.Moved, s.Moved...)
	all.Draws, all.Graphs, all.Trace = append(all.Draws, s.Draws...), append(all.Graphs, s.Graphs...), append(all.Trace, s.Trace...)
}

func finish(t *testing.T, r *replica) (all protocol.Segment) {
	for done := false; !done; gather(&all, r) {
		done = must(r.advance(t.Context()))
	}
	return all
}

func TestAReplicaYieldsItsChainsGraphs(t *testing.T) {
	in, lease := testInput(), testLease(false)
	got := finish(t, start(t, in, lease, nil))
	c := must(chain.New(in.network.Graph, chain.Options{Seed: 3, Stream: 1}))
	var want []byte
	for k := range int64(6) {
		if err := c.Run(t.Context(), lease.Job.BurnIn+(k+1)*lease.Job.Thin-c.Steps()); err != nil {
			t.Fatal(err)
		}
		want = protocol.AppendSample(want, c.Graph(nil))
	}
	if !slices.Equal(got.Graphs, want) || got.Accepted[5] != c.Accepted() || len(got.Trace) != tracePoints {
		t.Errorf("the replica differs from its bare chain, or has %d trace points", len(got.Trace))
	}
}

func TestExactSamplesLeaveOneHub(t *testing.T) {
	in, lease := testInput(), testLease(true)
	got := finish(t, start(t, in, lease, nil))
	for k, hash := range got.Hashes {
		c := must(chain.New(in.network.Graph, chain.Options{Seed: 3, Stream: hubStream}))
		toHub := c.Run(t.Context(), lease.Job.BurnIn)
		c.Branch(firstSpokeStream + uint64(2*k+1))
		if toHub != nil || c.Run(t.Context(), lease.Job.Thin) != nil || hash != protocol.SampleHash(protocol.AppendSample(nil, c.Graph(nil))) {
			t.Errorf("sample %d is not one leg from the hub", k)
		}
	}
}

func TestResumedEqualsUninterrupted(t *testing.T) {
	for _, exact := range []bool{false, true} {
		in, lease := testInput(), testLease(exact)
		want := finish(t, start(t, in, lease, nil))

		// Each new lease gets a little further, so checkpoints fall all through burn-in and between samples.
		var got protocol.Segment
		var checkpoints [][]byte
		for done, checkpoint := false, []byte(nil); !done; {
			r := start(t, in, lease, checkpoint)
			done = must(r.advance(&brief{t.Context(), 3}))
			gather(&got, r)
			state, next := r.checkpoint()
			checkpoint, lease.From = slices.Concat(state...), next
			checkpoints = append(checkpoints, checkpoint)
		}
		if len(checkpoints) < 10 || !reflect.DeepEqual(got, want) {
			t.Errorf("exact %v: the samples differ after %d breaks", exact, len(checkpoints))
		}

		// Samples can be computed again from an early checkpoint or from none, in segments of any size.
		lease.From, lease.SegmentSize = 4, 1
		for _, checkpoint := range [][]byte{nil, checkpoints[2]} {
			again := finish(t, start(t, in, lease, checkpoint))
			if !slices.Equal(again.Hashes, want.Hashes[4:]) || !slices.Equal(again.Moved, want.Moved[4:]) || again.Trace != nil {
				t.Errorf("exact %v: the recomputed samples differ", exact)
			}
		}
	}
}
