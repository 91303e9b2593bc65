package protocol

import (
	"encoding/binary"
	"slices"
)

// A Segment is a blob: consecutive samples of one chain.
type Segment struct {
	Hashes   Packed[uint64]  `msgpack:"hashes"`   // of each sample; see SampleHash
	Accepted Packed[int64]   `msgpack:"accepted"` // moves since the chain began
	Moved    Packed[int64]   `msgpack:"moved"`    // arcs that the sample before it lacks
	Draws    Packed[float64] `msgpack:"draws"`    // a row of columns per sample
	Sizes    Packed[int64]   `msgpack:"sizes"`    // of each sample in Graphs; empty if graphs are not kept
	Curves   Packed[int64]   `msgpack:"curves"`   // neighbour-degree sums over these samples
	Trace    []TracePoint    `msgpack:"trace"`    // in a chain's first segment
	Graphs   []byte          `msgpack:"graphs"`   // last, so that it need not be copied
}

// A TracePoint is a draw taken during burn-in.
type TracePoint struct {
	Step int64           `msgpack:"step"`
	Draw Packed[float64] `msgpack:"draw"`
}

// The graphs of a Segment travel after msgpack's longest header for bytes.
const (
	bin32Code = 0xc6
	bin32Size = 5
	standIn   = "\x80" // no graph ends in this byte
)

// Head returns the bytes that, followed by s.Graphs, make the message with body s.
func (s *Segment) Head() []byte {
	rest := *s
	rest.Graphs = nil
	head := Encode(&rest)
	head[len(head)-1] = bin32Code
	return binary.BigEndian.AppendUint32(head, uint32(len(s.Graphs)))
}

// DecodeSegment is [Decode] for a Segment, whose Graphs may share memory with data.
func DecodeSegment(data []byte) (*Segment, error) {
	last, err := check(data)
	if err != nil {
		return nil, err
	}
	if data[last] == bin32Code {
		// A stand-in shows whether the last value is the graphs.
		s, err := decodeChecked[Segment](slices.Concat(data[:last], []byte{bin32Code, 0, 0, 0, byte(len(standIn))}, []byte(standIn)))
		if err == nil && string(s.Graphs) == standIn {
			s.Graphs = data[last+bin32Size:]
			return s, nil
		}
	}
	return decodeChecked[Segment](data)
}
