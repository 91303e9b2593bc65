package chain

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/sha256"
	"encoding/binary"
)

// Randomness is AES-128 in counter mode (Salmon et al. 2011, "Parallel random
// numbers: as easy as 1, 2, 3"). The high half of the counter names a tape and
// the low half a place on it, so tapes cannot overlap, can be read ahead, and
// need no state in a checkpoint. Each stream has four.
const (
	pairTape   = iota // 64 bits per draw of two arcs
	leadTape          // the first 16 bits of each step's uniform number
	tailTape          // its other 36 bits, one block per step, read only when the lead leaves a doubt
	choiceTape        // 64 bits per KeepMutual step, to choose its kind
	tapesPerStream

	maxStreams = 1 << 62
	leadRange  = 1 << 16
	tapeBuffer = 8192
)

type random struct {
	key    cipher.Block
	stream uint64
	leads  tape
	block  [aes.BlockSize]byte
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
	r.mount(&r.leads, leadTape)
}

// mount makes t one of the current stream's tapes.
func (r *random) mount(t *tape, which uint64) {
	t.key, t.name, t.cursor = r.key, r.stream*tapesPerStream+which, nil
}

// leadsFrom returns the lead of uniform number i and of some later ones.
func (r *random) leadsFrom(i int64) []byte { return r.leads.from(2 * uint64(i)) }

// around returns bounds on uniform number i, from its lead alone.
func (r *random) around(i int64) (low, high float64) {
	lead := float64(binary.LittleEndian.Uint16(r.leadsFrom(i)))
	return lead / leadRange, (lead + 1) / leadRange
}

// uniform returns uniform number i, which lies strictly between 0 and 1.
func (r *random) uniform(i int64) float64 {
	lead := uint64(binary.LittleEndian.Uint16(r.leadsFrom(i)))
	binary.BigEndian.PutUint64(r.block[:8], r.stream*tapesPerStream+tailTape)
	binary.BigEndian.PutUint64(r.block[8:], uint64(i))
	r.key.Encrypt(r.block[:], r.block[:])
	tail := binary.LittleEndian.Uint64(r.block[:]) >> 28
	return float64((lead<<36|tail)<<1|1) / (1 << 53)
}

// below reports whether uniform number i is less than p.
func (r *random) below(i int64, p float64) bool {
	low, high := r.around(i)
	return high <= p || low < p && r.uniform(i) < p
}

// A tape is a buffered run of random bytes.
type tape struct {
	key    cipher.Block
	name   uint64
	cursor cipher.Stream // nil, or placed just past the buffer
	start  uint64        // offset of the buffer
	buffer [tapeBuffer]byte
}

var zeros [tapeBuffer]byte

// from returns the bytes from offset to the end of the buffer that holds it.
func (t *tape) from(offset uint64) []byte {
	if offset-t.start >= tapeBuffer || t.cursor == nil {
		t.wind(offset)
	}
	return t.buffer[offset-t.start:]
}

func (t *tape) wind(offset uint64) {
	start := offset - offset%tapeBuffer
	if t.cursor == nil || start != t.start+tapeBuffer {
		var counter [aes.BlockSize]byte
		binary.BigEndian.PutUint64(counter[:8], t.name)
		binary.BigEndian.PutUint64(counter[8:], start/aes.BlockSize)
		t.cursor = cipher.NewCTR(t.key, counter[:])
	}
	t.cursor.XORKeyStream(t.buffer[:], zeros[:])
	t.start = start
}
