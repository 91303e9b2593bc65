package protocol

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"math"
	"math/bits"

	"github.com/nullswarm/nullswarm/chain"
)

var errMalformedGraph = errors.New("malformed graph data")

// SampleLimit returns the bytes that [AppendSample] needs for any graph of g's size.
func SampleLimit(g *chain.Graph) int {
	return g.Arcs()*((bits.Len(uint(g.Nodes()))+6)/7) + 1
}

// AppendSample appends g's targets, source by source. The out-degrees, which
// every sample shares, tell where each list ends.
func AppendSample(dst []byte, g *chain.Graph) []byte {
	end := len(dst)
	if room := SampleLimit(g); cap(dst)-end < room {
		// slices.Grow would zero the spare capacity, which makes it resident in memory.
		dst = append(make([]byte, 0, end+max(room, end)), dst...)
	}
	dst = dst[:cap(dst)]
	for u := range uint32(g.Nodes()) {
		end += putRow(dst[end:], g.Out(u))
	}
	return dst[:end]
}

// putRow writes the gaps between the increasing numbers in row as varints, and returns
// the number of bytes used. It may overwrite one byte beyond those.
func putRow(dst []byte, row []uint32) (end int) {
	next := uint32(0)
	for _, v := range row {
		gap := v - next
		next = v + 1
		if gap >= 1<<14 {
			end += binary.PutUvarint(dst[end:], uint64(gap))
			continue
		}
		// A branch on one byte or two would be unpredictable, so both are always written.
		second := (127 - gap) >> 31
		dst[end+1] = byte(gap >> 7)
		dst[end] = byte(gap | second<<7)
		end += 1 + int(second)
	}
	return end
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

// A reader decodes varints and bytes from data. After a failure it returns only zeros.
type reader struct {
	data   []byte
	failed bool
}

// uvarint reads a number, and fails if it is greater than limit.
func (r *reader) uvarint(limit int) int {
	value, size := binary.Uvarint(r.data)
	if size <= 0 || limit < 0 || value > uint64(limit) {
		r.data, r.failed = nil, true
		return 0
	}
	r.data = r.data[size:]
	return int(value)
}

// count reads the length of a list whose items each take at least one of the remaining bytes.
func (r *reader) count() int { return r.uvarint(min(len(r.data), math.MaxInt32)) }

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
	first := make([]uint32, nodes+1)
	total := 0
	for u := range uint32(nodes) {
		total += degree(u)
		if total > min(len(r.data), chain.MaxSize) {
			return nil, errMalformedGraph
		}
		first[u+1] = uint32(total)
	}
	targets := make([]uint32, total)
	for u := range nodes {
		r.row(targets[first[u]:first[u+1]], nodes)
	}
	if r.failed || len(r.data) > 0 {
		return nil, errMalformedGraph
	}
	return chain.NewSortedGraph(first, targets)
}

// row is the inverse of putRow.
func (r *reader) row(dst []uint32, nodes int) {
	next := 0
	for k := range dst {
		next += r.uvarint(nodes - 1 - next)
		dst[k] = uint32(next)
		next++
	}
}
