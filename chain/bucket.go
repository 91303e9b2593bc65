package chain

import (
	"math/bits"
	"slices"
)

// matches returns a mask with a bit set for each slot that holds v. It avoids branches,
// because the processor cannot predict which slots are in use.
func (b *bucket) matches(v uint32) uint8 {
	is := func(k int) uint8 { return uint8((uint64(b[k]^v)-1)>>63) << k }
	return is(0) | is(1) | is(2) | is(3) | is(4) | is(5) | is(6) | is(7)
}

func (s *arcSet) hasHashed(u, v uint32) bool {
	at := s.bucketIndex(u, v)
	b := &s.buckets[at]
	return b.matches(v) != 0 || b.matches(emptySlot) == 0 && slices.Contains(s.overflow[at], v)
}

func (s *arcSet) flipHashed(u, v uint32) {
	at := s.bucketIndex(u, v)
	b := &s.buckets[at]
	held, free := b.matches(v), b.matches(emptySlot)
	switch {
	case free == 0:
		s.flipInFullBucket(at, v)
	case held != 0:
		b[bits.TrailingZeros8(held)] = emptySlot
	default:
		b[bits.TrailingZeros8(free)] = v
	}
}

// flipInFullBucket adds or removes the target v when its bucket has no empty slot. About
// one bucket in a thousand is full.
func (s *arcSet) flipInFullBucket(at uint64, v uint32) {
	b, overflow := &s.buckets[at], s.overflow[at]
	switch slot := slices.Index(b[:], v); {
	case slot < 0:
		toggle(&overflow, v)
	case len(overflow) == 0:
		b[slot] = emptySlot
	default:
		b[slot], overflow = overflow[len(overflow)-1], overflow[:len(overflow)-1]
	}
	if len(overflow) == 0 {
		delete(s.overflow, at)
	} else {
		s.overflow[at] = overflow
	}
}
