package chain

import (
	"math/bits"
	"slices"
)

// matches returns a bit for each slot that holds v. It does not branch, as
// which slots are in use cannot be predicted.
func (b *bucket) matches(v uint32) uint8 {
	is := func(k int) uint8 { return uint8((uint64(b[k]^v)-1)>>63) << k }
	return is(0) | is(1) | is(2) | is(3) | is(4) | is(5) | is(6) | is(7)
}

func (s *arcSet) hashed(u, v uint32) bool {
	at := s.home(u, v)
	b := &s.buckets[at]
	return b.matches(v) != 0 || b.matches(vacant) == 0 && slices.Contains(s.spilled[at], v)
}

func (s *arcSet) flipHashed(u, v uint32) {
	at := s.home(u, v)
	b := &s.buckets[at]
	held, free := b.matches(v), b.matches(vacant)
	switch {
	case free == 0:
		s.flipInFull(at, v)
	case held != 0:
		b[bits.TrailingZeros8(held)] = vacant
	default:
		b[bits.TrailingZeros8(free)] = v
	}
}

// flipInFull serves about one bucket in a thousand.
func (s *arcSet) flipInFull(at uint64, v uint32) {
	b, spilled := &s.buckets[at], s.spilled[at]
	switch slot := slices.Index(b[:], v); {
	case slot < 0:
		toggle(&spilled, v)
	case len(spilled) == 0:
		b[slot] = vacant
	default:
		b[slot], spilled = spilled[len(spilled)-1], spilled[:len(spilled)-1]
	}
	if len(spilled) == 0 {
		delete(s.spilled, at)
	} else {
		s.spilled[at] = spilled
	}
}
