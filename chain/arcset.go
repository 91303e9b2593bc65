package chain

const (
	arcsPerBucket = 2
	// Up to this size, a bit matrix is faster than hashing however sparse it is.
	smallMatrixBytes = 2 << 20

	emptySlot = ^uint32(0)
	golden    = 0x9e3779b1 // 2^32 divided by the golden ratio
)

// A bucket holds the targets of up to eight arcs, in half a cache line. The arc u→v
// belongs in bucket u + shift(v), where shift is a hash of v, so the bucket and the
// target together determine the source.
type bucket [8]uint32

// An arcSet records which arcs exist. It is a bit matrix if that is small enough, and
// otherwise a hash table. It must only be given arcs that the labelling allows.
type arcSet struct {
	bits   []uint64 // bit u·stride + v stands for u→v; nil if the set is a hash table
	stride uint64

	buckets  []bucket
	shifts   uint64              // shift(v) is less than this
	overflow map[uint64][]uint32 // targets that did not fit, by bucket; only for full buckets
}

func newArcSet(l *labelling, arcs int, alwaysHash bool) arcSet {
	s := arcSet{
		stride: uint64(l.labels() - l.firstColumn),
		shifts: uint64(arcs/arcsPerBucket + 1),
	}
	words := (uint64(l.rows)*s.stride+uint64(l.firstColumn))/64 + 1
	buckets := s.shifts + uint64(l.rows)
	if !alwaysHash && 8*words <= max(smallMatrixBytes, 32*buckets) {
		s.bits = makeLarge[uint64](int(words))
	} else {
		s.buckets = makeLarge[bucket](int(buckets))
		s.overflow = map[uint64][]uint32{}
		s.clear()
	}
	return s
}

func (s *arcSet) clear() {
	clear(s.bits)
	clear(s.overflow)
	for i := range s.buckets {
		s.buckets[i] = bucket{
			emptySlot, emptySlot, emptySlot, emptySlot,
			emptySlot, emptySlot, emptySlot, emptySlot,
		}
	}
}

func (s *arcSet) bitIndex(u, v uint32) uint64 { return uint64(u)*s.stride + uint64(v) }

func (s *arcSet) bucketIndex(u, v uint32) uint64 {
	return uint64(u) + uint64(v*golden)*s.shifts>>32
}

func (s *arcSet) has(u, v uint32) bool {
	if s.bits == nil {
		return s.hasHashed(u, v)
	}
	at := s.bitIndex(u, v)
	return s.bits[at/64]&(1<<(at%64)) != 0
}

// flip adds u→v if it is absent and removes it if it is present.
func (s *arcSet) flip(u, v uint32) {
	if s.bits == nil {
		s.flipHashed(u, v)
		return
	}
	at := s.bitIndex(u, v)
	s.bits[at/64] ^= 1 << (at % 64)
}
