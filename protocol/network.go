package protocol

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"github.com/nullswarm/nullswarm/chain"
)

// A Network is a job's input. docs/results.md gives its encoding, and a sample's.
type Network struct {
	Names []string
	Side  []uint8 // 0 for a row and 1 for a column; nil unless two-mode
	// Graph holds the arcs that are randomised, both arcs of each undirected edge.
	Graph *chain.Graph
	// Loops are the nodes whose self-loops stay where they are.
	Loops    []uint32
	Directed bool
}

const networkMagic = "nullswarm network 1\n"

const (
	kindDirected = iota
	kindUndirected
	kindTwoMode
)

var errMalformedGraph = errors.New("malformed graph data")

// Encode returns the one encoding of n.
func (n *Network) Encode() []byte {
	kind := byte(kindDirected)
	if n.Side != nil {
		kind = kindTwoMode
	} else if !n.Directed {
		kind = kindUndirected
	}
	data := binary.AppendUvarint(append([]byte(networkMagic), kind), uint64(len(n.Names)))
	for u, name := range n.Names {
		data = append(binary.AppendUvarint(data, uint64(len(name))), name...)
		data = binary.AppendUvarint(data, uint64(len(n.Graph.Out(uint32(u)))))
	}
	data = binary.AppendUvarint(append(data, n.Side...), uint64(len(n.Loops)))
	return AppendSample(appendRow(data, n.Loops), n.Graph)
}

// DecodeNetwork is the inverse of [Network.Encode].
func DecodeNetwork(data []byte) (*Network, error) {
	r := reader{data: data}
	if string(r.bytes(len(networkMagic))) != networkMagic {
		return nil, errors.New("not a nullswarm network of version 1")
	}
	kind := r.number(kindTwoMode)
	n := &Network{Directed: kind != kindUndirected, Names: make([]string, r.count())}
	degrees := make([]int, len(n.Names))
	for u := range n.Names {
		n.Names[u] = string(r.bytes(r.count()))
		degrees[u] = r.count()
	}
	if kind == kindTwoMode {
		n.Side = append([]uint8{}, r.bytes(len(n.Names))...)
	}
	next := 0
	for range r.count() {
		next += r.number(len(n.Names) - 1 - next)
		n.Loops = append(n.Loops, uint32(next))
		next++
	}
	var err error
	n.Graph, err = r.graph(len(degrees), func(u uint32) int { return degrees[u] })
	return n, err
}

// AppendSample appends g's targets, source by source. The out-degrees, which
// every sample shares, tell where each list ends.
func AppendSample(dst []byte, g *chain.Graph) []byte {
	for u := range uint32(g.Nodes()) {
		dst = appendRow(dst, g.Out(u))
	}
	return dst
}

// appendRow writes how many numbers each one skips.
func appendRow(dst []byte, row []uint32) []byte {
	end, next := len(dst), uint32(0)
	if room := binary.MaxVarintLen32 * len(row); cap(dst)-end < room {
		dst = slices.Grow(dst, max(room, end))
	}
	dst = dst[:cap(dst)]
	for _, v := range row {
		gap := v - next
		if next = v + 1; gap >= 1<<14 {
			end += binary.PutUvarint(dst[end:], uint64(gap))
			continue
		}
		// One byte or two cannot be predicted, so both are written.
		second := (127 - gap) >> 31
		binary.LittleEndian.PutUint16(dst[end:], uint16(gap&127|second<<7|gap>>7<<8))
		end += 1 + int(second)
	}
	return dst[:end]
}

// DecodeSample reads a sample that has the out-degrees of input.
func DecodeSample(data []byte, input *chain.Graph) (*chain.Graph, error) {
	r := reader{data: data}
	return r.graph(input.Nodes(), func(u uint32) int { return len(input.Out(u)) })
}

// SampleHash returns the first 8 bytes of an encoded sample's SHA-256.
func SampleHash(sample []byte) uint64 {
	sum := sha256.Sum256(sample)
	return binary.LittleEndian.Uint64(sum[:])
}

// A reader yields zeros once it has failed.
type reader struct {
	data   []byte
	failed bool
}

func (r *reader) number(most int) int {
	value, size := binary.Uvarint(r.data)
	if size <= 0 || most < 0 || value > uint64(most) {
		r.data, r.failed = nil, true
		return 0
	}
	r.data = r.data[size:]
	return int(value)
}

// count reads a number of things that each take at least a byte of what remains.
func (r *reader) count() int { return r.number(min(len(r.data), math.MaxInt32)) }

func (r *reader) bytes(count int) []byte {
	if count > len(r.data) {
		r.data, r.failed = nil, true
		return nil
	}
	taken := r.data[:count]
	r.data = r.data[count:]
	return taken
}

func (r *reader) graph(nodes int, degree func(uint32) int) (*chain.Graph, error) {
	total := 0
	for u := range uint32(nodes) {
		if total += degree(u); total > len(r.data) {
			return nil, errMalformedGraph
		}
	}
	arcs := make([]chain.Arc, 0, total)
	for u := range uint32(nodes) {
		next := 0
		for range degree(u) {
			next += r.number(nodes - 1 - next)
			arcs = append(arcs, chain.Arc{Source: u, Target: uint32(next)})
			next++
		}
	}
	if r.failed || len(r.data) > 0 {
		return nil, errMalformedGraph
	}
	return chain.NewGraph(nodes, arcs)
}

// tableBlob is a chain.Table as it travels.
type tableBlob struct {
	SourceClass Packed[uint32]  `msgpack:"source_class"`
	TargetClass Packed[uint32]  `msgpack:"target_class"`
	Columns     int             `msgpack:"columns"`
	Odds        Packed[float32] `msgpack:"odds"`
}

// EncodeTable returns a target's odds as a blob.
func EncodeTable(t *chain.Table) []byte {
	return Encode(&tableBlob{t.SourceClass, t.TargetClass, t.Columns, t.Odds})
}

// DecodeTable is the inverse of [EncodeTable]. chain.New checks the result.
func DecodeTable(data []byte) (*chain.Table, error) {
	b, err := Decode[tableBlob](data)
	if err != nil {
		return nil, err
	}
	return &chain.Table{SourceClass: b.SourceClass, TargetClass: b.TargetClass, Columns: b.Columns, Odds: b.Odds}, nil
}
