package chain

import "math/bits"

const (
	slotsPerArc = 3
	smallMatrix = 1 << 20 // bytes; up to here a matrix beats hashing however sparse it is
)

// An arcSet tells whether an arc that fits the frame exists. It is a bit matrix
// where that is small, and otherwise a hash table with linear probing.
type arcSet struct {
	bits        []uint64 // bit u·stride + v − firstColumn
	stride      uint64
	firstColumn uint64

	slots []uint64 // keys; 0, which would be a self-loop, marks a free slot
}

func newArcSet(f *frame, arcs int, alwaysHash bool) arcSet {
	s := arcSet{stride: uint64(f.labels() - f.firstColumn), firstColumn: uint64(f.firstColumn)}
	words, slots := uint64(f.rows)*s.stride/64+1, slotsPerArc*arcs+1
	if !alwaysHash && words <= max(smallMatrix/8, uint64(slots)) {
		s.bits = large[uint64](int(words))
	} else {
		s.slots = large[uint64](slots)
	}
	return s
}

func (s *arcSet) clear() {
	clear(s.bits)
	clear(s.slots)
}

func (s *arcSet) bit(u, v uint32) uint64 { return uint64(u)*s.stride + uint64(v) - s.firstColumn }

func (s *arcSet) has(u, v uint32) bool {
	if s.bits == nil {
		return s.slots[find(s.slots, key(u, v))] != 0
	}
	at := s.bit(u, v)
	return s.bits[at/64]&(1<<(at%64)) != 0
}

// flip adds u→v if it is absent and removes it if it is present.
func (s *arcSet) flip(u, v uint32) {
	if s.bits != nil {
		at := s.bit(u, v)
		s.bits[at/64] ^= 1 << (at % 64)
	} else if at := find(s.slots, key(u, v)); s.slots[at] == 0 {
		s.slots[at] = key(u, v)
	} else {
		vacate(s.slots, at)
	}
}

func key(u, v uint32) uint64 { return uint64(u)<<32 | uint64(v) }

// home returns the slot at which the search for k starts.
func home(k uint64, slots int) uint64 {
	high, low := bits.Mul64(k, 0x9e3779b97f4a7c15)
	at, _ := bits.Mul64((high^low)*0xd6e8feb86659fd93, uint64(slots))
	return at
}

// find returns the slot that holds k, or else the free one where it belongs.
func find(slots []uint64, k uint64) uint64 {
	at := home(k, len(slots))
	for slots[at] != 0 && slots[at] != k {
		if at++; at == uint64(len(slots)) {
			at = 0
		}
	}
	return at
}

// vacate frees a slot, and moves back the keys that had probed past it
// (Knuth's algorithm 6.4R), so that no tombstones pile up.
func vacate(slots []uint64, hole uint64) {
	for at := hole + 1; ; at++ {
		if at == uint64(len(slots)) {
			at = 0
		}
		k := slots[at]
		if k == 0 {
			slots[hole] = 0
			return
		}
		// Unsigned differences order the slots correctly across the table's end.
		if at-home(k, len(slots)) >= at-hole {
			slots[hole], hole = k, at
		}
	}
}
