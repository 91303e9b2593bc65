package chain

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
)

// A checkpoint is little-endian: the version, stream, steps, accepted moves and
// draws, 8 bytes each; then, for each arc in the chain's own order, its target
// in 4 bytes, after its source if the chain is undirected.
const checkpointHeader = 5 * 8

// Checkpoint appends the chain's whole state to dst.
func (c *Chain) Checkpoint(dst []byte) []byte {
	dst = slices.Grow(dst, c.checkpointSize())
	for _, field := range [...]uint64{Version, c.random.stream, uint64(c.steps), uint64(c.accepted), uint64(c.drawn)} {
		dst = binary.LittleEndian.AppendUint64(dst, field)
	}
	for _, a := range c.arcs {
		if c.model == Undirected {
			dst = binary.LittleEndian.AppendUint32(dst, a.Source)
		}
		dst = binary.LittleEndian.AppendUint32(dst, a.Target)
	}
	return dst
}

func (c *Chain) checkpointSize() int { return checkpointHeader + 4*int(c.picker.size) }

var errForeignCheckpoint = errors.New("chain: the checkpoint is damaged, or belongs to another graph or model")

// Restore returns to a checkpoint of a chain with the same first graph and
// Options; the stream is the checkpoint's. After an error the chain is unchanged.
func (c *Chain) Restore(checkpoint []byte) error {
	if len(checkpoint) < checkpointHeader {
		return errForeignCheckpoint
	}
	field := func(i int) int64 { return int64(binary.LittleEndian.Uint64(checkpoint[8*i:])) }
	if field(0) != Version {
		return fmt.Errorf("chain: the checkpoint has version %d, and this package reads version %d", field(0), Version)
	}
	if len(checkpoint) != c.checkpointSize() || min(field(1), field(2), field(3), field(4)) < 0 || field(1) >= maxStreams {
		return errForeignCheckpoint
	}
	arcs, ok := c.decodeArcs(checkpoint[checkpointHeader:])
	if !ok {
		return errForeignCheckpoint
	}
	c.arcs, arcs = arcs, c.arcs
	if c.set.clear(); !c.fillSet() {
		c.arcs = arcs
		c.set.clear()
		c.fillSet()
		return errForeignCheckpoint
	}
	c.Branch(uint64(field(1)))
	c.steps, c.accepted, c.drawn = field(2), field(3), field(4)
	if c.tracker != nil {
		c.tracker.reset()
	}
	return nil
}

// decodeArcs reports false unless the arcs fit the frame and have the chain's degrees.
func (c *Chain) decodeArcs(data []byte) ([]Arc, bool) {
	arcs := large[Arc](len(c.arcs))
	excess := make([]int32, c.frame.labels())
	for k, old := range c.arcs {
		a := old
		if c.model == Undirected {
			a.Source, data = binary.LittleEndian.Uint32(data), data[4:]
		}
		a.Target, data = binary.LittleEndian.Uint32(data), data[4:]
		if !c.frame.fits(a.Source, a.Target) || c.model == Undirected && a != ascending(a) {
			return nil, false
		}
		arcs[k] = a
		excess[a.Source]++
		excess[a.Target]++
		excess[old.Source]--
		excess[old.Target]--
	}
	return arcs, !slices.ContainsFunc(excess, func(e int32) bool { return e != 0 })
}
