package worker

import (
	"context"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/infer"
	"github.com/nullswarm/nullswarm/internal/pilot"
	"github.com/nullswarm/nullswarm/protocol"
)

// Chain c of a job uses stream c. In an exact job all chains reach the hub on
// one stream, and sample i leaves it on a stream of its own.
const (
	hubStream        = pilot.FirstStream + 2
	firstSpokeStream = 1 << 61
)

// The first few chains also take draws during burn-in, at halving fractions of it,
// unless the graph is so large that each would take seconds.
const (
	tracedArcs   = 1 << 22
	tracedChains = 4
	tracePoints  = 6
)

// position is how far a replica has come.
type position struct {
	// Stop is the next to reach: first the burn-in's, then one for each sample.
	Stop  int64                 `msgpack:"stop"`
	Trace []protocol.TracePoint `msgpack:"trace"` // until the first sample
	// In an exact job, Hub is the chain at the end of burn-in, and Steps and
	// Accepted count the legs before the current one.
	Hub      []byte `msgpack:"hub"`
	Steps    int64  `msgpack:"steps"`
	Accepted int64  `msgpack:"accepted"`
}

// A replica is the course of one chain of a job.
type replica struct {
	in     *input
	lease  *protocol.Lease
	meter  *meter
	chain  *chain.Chain
	burnIn []int64 // the steps of the burn-in's stops; the last ends it

	at       position
	previous *chain.Graph // at the last stop

	first   int64 // the sample that opens segment
	segment protocol.Segment
}

func newReplica(in *input, lease *protocol.Lease, m *meter) (*replica, error) {
	if err := m.checkPrograms(in.network.Graph, lease); err != nil {
		return nil, err
	}
	r := &replica{in: in, lease: lease, meter: m, previous: in.network.Graph, first: lease.From}
	for k := tracePoints - 1; k >= 0; k-- {
		if step := lease.Job.BurnIn >> k; k == 0 || r.traced() && step > 0 {
			r.burnIn = append(r.burnIn, step)
		}
	}
	stream := uint64(lease.Task.Chain)
	if lease.Job.Exact {
		stream = hubStream
	}
	var err error
	r.chain, err = chain.New(in.network.Graph, in.options(&lease.Job, stream))
	return r, err
}

func (r *replica) traced() bool {
	return r.lease.Task.Chain < tracedChains && r.lease.Job.Arcs <= tracedArcs && r.lease.Job.BurnIn > 0 && len(r.lease.Columns) > 0
}

// sample returns the number of the sample at the next stop, negative in burn-in.
func (r *replica) sample() int64 { return r.at.Stop - int64(len(r.burnIn)) }

func (r *replica) steps() int64 { return r.at.Steps + r.chain.Steps() }

func (r *replica) advance(ctx context.Context) (bool, error) {
	job := &r.lease.Job
	for r.sample() < job.Quota(r.lease.Task.Chain) {
		if s := &r.segment; int64(len(s.Graphs)+8*len(s.Draws)+32*len(s.Hashes)) >= max(r.lease.SegmentSize, 1) {
			return false, nil
		}
		goal := job.BurnIn + (r.sample()+1)*job.Thin
		if r.sample() < 0 {
			goal = r.burnIn[r.at.Stop]
		}
		if err := r.chain.Run(ctx, goal-r.steps()); err != nil || ctx.Err() != nil {
			return false, unlessEnded(ctx, err)
		}
		if err := r.stop(); err != nil {
			return false, err
		}
	}
	return true, nil
}

// stop takes what is wanted of the current graph, and sets out for the next stop.
func (r *replica) stop() (err error) {
	if r.sample() >= r.lease.From {
		err = r.record()
	} else if r.previous = r.chain.Graph(r.previous); r.sample() < 0 && r.traced() {
		point := protocol.TracePoint{Step: r.steps()}
		point.Draw, err = r.meter.appendDraw(nil, r.previous, r.lease.Columns)
		r.at.Trace = append(r.at.Trace, point)
	}
	if r.at.Stop++; r.sample() > 0 {
		r.at.Trace = nil
	}
	if err != nil || !r.lease.Job.Exact || r.sample() < 0 {
		return err
	}
	r.at.Steps, r.at.Accepted = r.steps(), r.at.Accepted+r.chain.Accepted()
	if r.at.Hub == nil {
		r.at.Hub = r.chain.Checkpoint(nil)
	} else {
		err = r.chain.Restore(r.at.Hub)
	}
	r.chain.Branch(firstSpokeStream + uint64(r.sample()*int64(r.lease.Job.Chains)+int64(r.lease.Task.Chain)))
	return err
}

// record takes the current graph as a sample.
func (r *replica) record() (err error) {
	moved := r.chain.Missing(r.previous) // before it is overwritten
	r.previous = r.chain.Graph(r.previous)
	s, g := &r.segment, r.previous
	if s.Draws, err = r.meter.appendDraw(s.Draws, g, r.lease.Columns); err != nil {
		return err
	}
	start := len(s.Graphs)
	if s.Graphs == nil && r.lease.Job.Graphs {
		left, limit := r.lease.Job.Quota(r.lease.Task.Chain)-r.sample(), int64(protocol.SampleLimit(g))
		s.Graphs = make([]byte, 0, min(min(left-1, r.lease.SegmentSize)*limit, r.lease.SegmentSize)+limit)
	}
	s.Graphs = protocol.AppendSample(s.Graphs, g)
	s.Hashes = append(s.Hashes, protocol.SampleHash(s.Graphs[start:]))
	if r.lease.Job.Graphs {
		s.Sizes = append(s.Sizes, int64(len(s.Graphs)-start))
	} else {
		s.Graphs = s.Graphs[:0]
	}
	s.Accepted = append(s.Accepted, r.at.Accepted+r.chain.Accepted())
	s.Moved = append(s.Moved, int64(moved))
	if s.Curves == nil {
		s.Curves = make([]int64, r.in.curves.Len())
	}
	r.in.curves.Add(g, s.Curves)
	s.Trace = append(s.Trace, r.at.Trace...)
	return nil
}

func (r *replica) harvest(c *protocol.Commit) blob {
	s, width := &r.segment, len(r.lease.Columns)
	if len(s.Hashes) == 0 {
		return nil
	}
	c.Segment.First, c.Segment.Count = r.first, int64(len(s.Hashes))
	for column := range width {
		var m infer.Moments
		for row := range slices.Chunk(s.Draws, width) {
			m.Add(row[column])
		}
		c.Moments = append(c.Moments, float64(m.N), m.Mean, m.M2)
	}
	segment := blob{s.Head(), s.Graphs}
	r.first, r.segment = c.Segment.End(), protocol.Segment{Draws: s.Draws[:0]}
	return segment
}

// A checkpoint is the position, the chain and the previous graph, the first two
// after their lengths. They are not wrapped in one message, which would copy them.
func (r *replica) checkpoint() (blob, int64) {
	length := func(part []byte) []byte { return binary.LittleEndian.AppendUint64(nil, uint64(len(part))) }
	head, state := protocol.Encode(&r.at), r.chain.Checkpoint(nil)
	return blob{length(head), head, length(state), state, protocol.AppendSample(nil, r.previous)}, max(r.sample(), 0)
}

// cutPart returns nothing if data is too short.
func cutPart(data []byte) (part, rest []byte) {
	if len(data) < 8 || binary.LittleEndian.Uint64(data) > uint64(len(data)-8) {
		return nil, nil
	}
	end := 8 + binary.LittleEndian.Uint64(data)
	return data[8:end], data[end:]
}

func (r *replica) restore(checkpoint []byte) error {
	head, rest := cutPart(checkpoint)
	state, previous := cutPart(rest)
	at, err := protocol.Decode[position](head)
	if err == nil {
		err = r.chain.Restore(state)
	}
	if err == nil {
		r.previous, err = protocol.DecodeSample(previous, r.in.network.Graph)
	}
	if err != nil {
		return err
	}
	if r.at = *at; at.Stop < 0 || r.sample() > r.lease.From {
		return errors.New("the checkpoint lies beyond the samples that are wanted")
	}
	return nil
}
