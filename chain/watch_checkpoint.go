package chain

import (
	"encoding/binary"
	"slices"
)

// A watch's checkpoint is little-endian. It has a watchHeader, and then the three lists whose
// lengths that gives.
type watchHeader struct {
	Samples                 int64
	Words, Witnesses, Ended uint64
}

// Checkpoint appends the watch's whole state to dst.
func (w *Watch) Checkpoint(dst []byte) []byte {
	header := watchHeader{
		w.samples, uint64(len(w.unmoved)), uint64(len(w.witnesses)), uint64(len(w.ended)),
	}
	for _, field := range []any{header, w.unmoved, w.witnesses, w.ended} {
		var err error
		dst, err = binary.Append(dst, binary.LittleEndian, field)
		if err != nil {
			panic(err) // every field has a fixed size
		}
	}
	return dst
}

// Restore loads a checkpoint into a new watch with the same layout and first graph. After an
// error the watch must not be used.
func (w *Watch) Restore(checkpoint []byte) error {
	var header watchHeader
	used, err := binary.Decode(checkpoint, binary.LittleEndian, &header)
	wordsFit := header.Words == 0 || header.Words == uint64(len(w.unmoved))
	if err != nil || !wordsFit || max(header.Witnesses, header.Ended) > uint64(len(checkpoint)) {
		return errBadCheckpoint
	}
	if header.Words == 0 {
		w.unmoved = nil
	}
	w.samples = header.Samples
	w.witnesses, w.ended = make([]witness, header.Witnesses), make([]Unmoved, header.Ended)
	for _, field := range []any{w.unmoved, w.witnesses, w.ended} {
		checkpoint = checkpoint[used:]
		used, err = binary.Decode(checkpoint, binary.LittleEndian, field)
		if err != nil {
			return errBadCheckpoint
		}
	}
	if used != len(checkpoint) || !w.isInRange() {
		return errBadCheckpoint
	}
	return nil
}

// isInRange reports whether the watch refers only to the arcs and nodes of its first graph.
func (w *Watch) isInRange() bool {
	if words := len(w.unmoved); words > 0 && w.unmoved[words-1]>>(w.first.Arcs()%64) != 0 {
		return false
	}
	return w.samples >= 0 && !slices.ContainsFunc(w.witnesses, func(x witness) bool {
		return int(max(x.Node, x.Partner, x.Rival)) >= w.first.Nodes()
	})
}
