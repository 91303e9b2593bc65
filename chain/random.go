package chain

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/sha256"
	"encoding/binary"
)

// Random numbers come from AES-128 in counter mode (Salmon et al. 2011, "Parallel random
// numbers: as easy as 1, 2, 3"). The high half of the counter identifies a substream and
// the low half is a position in it. Substreams therefore cannot overlap, can be read
// ahead, and need no state in a checkpoint. Each stream has four.
//
// The uniform number of a step has a 16-bit prefix and a 36-bit suffix. The suffix is
// read only when the prefix is not enough to decide the step.
const (
	pairSubstream   = iota // 64 bits per draw of two arcs
	prefixSubstream        // 16 bits per step
	suffixSubstream        // one AES block per step
	choiceSubstream        // 64 bits per constrained step, to choose its kind
	substreamsPerStream

	maxStreams  = 1 << 62
	prefixRange = 1 << 16
	bufferBytes = 8192
)

// random is the random generator of a chain.
type random struct {
	key      cipher.Block
	stream   uint64
	prefixes substream
	block    [aes.BlockSize]byte
}

func (r *random) seed(seed uint64, label string) {
	material := binary.LittleEndian.AppendUint64([]byte("nullswarm chain 1\x00"), seed)
	sum := sha256.Sum256(append(material, label...))
	key, err := aes.NewCipher(sum[:16])
	if err != nil {
		panic(err) // 16 bytes always make a key
	}
	r.key = key
}

func (r *random) useStream(stream uint64) {
	r.stream = stream
	r.open(&r.prefixes, prefixSubstream)
}

// open points s at one of the current stream's substreams.
func (r *random) open(s *substream, which uint64) {
	s.key, s.id, s.ctr = r.key, r.stream*substreamsPerStream+which, nil
}

// prefixesFrom returns the prefixes of uniform number i and of some later ones.
func (r *random) prefixesFrom(i int64) []byte { return r.prefixes.from(2 * uint64(i)) }

// bounds returns bounds on uniform number i, using only its prefix.
func (r *random) bounds(i int64) (low, high float64) {
	prefix := float64(binary.LittleEndian.Uint16(r.prefixesFrom(i)))
	return prefix / prefixRange, (prefix + 1) / prefixRange
}

// uniform returns uniform number i, which lies strictly between 0 and 1.
func (r *random) uniform(i int64) float64 {
	prefix := uint64(binary.LittleEndian.Uint16(r.prefixesFrom(i)))
	word, _ := r.suffixBlock(i)
	return float64((prefix<<36|word>>28)<<1|1) / (1 << 53)
}

// suffixBlock returns the block from which the suffix of uniform number i is taken. A step
// that has no use for its uniform number may use the block for something else.
func (r *random) suffixBlock(i int64) (first, second uint64) {
	binary.BigEndian.PutUint64(r.block[:8], r.stream*substreamsPerStream+suffixSubstream)
	binary.BigEndian.PutUint64(r.block[8:], uint64(i))
	r.key.Encrypt(r.block[:], r.block[:])
	return binary.LittleEndian.Uint64(r.block[:8]), binary.LittleEndian.Uint64(r.block[8:])
}

// below reports whether uniform number i is less than p.
func (r *random) below(i int64, p float64) bool {
	low, high := r.bounds(i)
	return high <= p || low < p && r.uniform(i) < p
}

// A substream is a buffered sequence of random bytes that can be read at any offset.
type substream struct {
	key    cipher.Block
	id     uint64
	ctr    cipher.Stream // nil, or positioned at the end of the buffer
	start  uint64        // offset of the buffer
	buffer [bufferBytes]byte
}

var zeros [bufferBytes]byte

// from returns the bytes from offset to the end of the buffer that holds it.
func (s *substream) from(offset uint64) []byte {
	if offset-s.start >= bufferBytes || s.ctr == nil {
		s.refill(offset)
	}
	return s.buffer[offset-s.start:]
}

// refill fills the buffer with the part of the substream that contains offset.
func (s *substream) refill(offset uint64) {
	start := offset - offset%bufferBytes
	if s.ctr == nil || start != s.start+bufferBytes {
		var counter [aes.BlockSize]byte
		binary.BigEndian.PutUint64(counter[:8], s.id)
		binary.BigEndian.PutUint64(counter[8:], start/aes.BlockSize)
		s.ctr = cipher.NewCTR(s.key, counter[:])
	}
	s.ctr.XORKeyStream(s.buffer[:], zeros[:])
	s.start = start
}
