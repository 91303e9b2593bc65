package chain

const (
	arcsPerBucket = 2
	smallMatrix   = 2 << 20 // bytes; up to here a matrix beats hashing however sparse it is

	vacant = ^uint32(0)
	golden = 0x9e3779b1 // 2^32 over the golden ratio
)

// A bucket is half a cache line of targets. The arc u→v belongs in bucket
// u + shift(v), so the bucket and the target together imply the source.
type bucket [8]uint32

// An arcSet tells whether an arc that fits the frame exists. It is a bit matrix
// where that is small, and otherwise a hash table.
type arcSet struct {
	bits   []uint64 // bit u·stride + v
	stride uint64

	buckets []bucket
	shifts  uint64
	spilled map[uint64][]uint32 // by bucket; only a full bucket has an entry
}

func newArcSet(f *frame, arcs int, alwaysHash bool) arcSet {
	s := arcSet{stride: uint64(f.labels() - f.firstColumn), shifts: uint64(arcs/arcsPerBucket + 1)}
	words, buckets := (uint64(f.rows)*s.stride+uint64(f.firstColumn))/64+1, s.shifts+uint64(f.rows)
	if !alwaysHash && 8*words <= max(smallMatrix, 32*buckets) {
		s.bits = large[uint64](int(words))
	} else {
		s.buckets, s.spilled = large[bucket](int(buckets)), map[uint64][]uint32{}
		s.clear()
	}
	return s
}

func (s *arcSet) clear() {
	clear(s.bits)
	clear(s.spilled)
	for i := range s.buckets {
		s.buckets[i] = bucket{vacant, vacant, vacant, vacant, vacant, vacant, vacant, vacant}
	}
}

func (s *arcSet) bit(u, v uint32) uint64 { return uint64(u)*s.stride + uint64(v) }

func (s *arcSet) home(u, v uint32) uint64 { return uint64(u) + uint64(v*golden)*s.shifts>>32 }

func (s *arcSet) has(u, v uint32) bool {
	if s.bits == nil {
		return s.hashed(u, v)
	}
	at := s.bit(u, v)
	return s.bits[at/64]&(1<<(at%64)) != 0
}

// flip adds u→v if it is absent and removes it if it is present.
func (s *arcSet) flip(u, v uint32) {
	if s.bits == nil {
		s.flipHashed(u, v)
		return
	}
	at := s.bit(u, v)
	s.bits[at/64] ^= 1 << (at % 64)
}
