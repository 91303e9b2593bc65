package netfile

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
)

const prefixSize = 16

// A prefix is the start of a name, padded with zeros. Prefixes sort as their bytes do.
type prefix struct{ high, low uint64 }

func prefixOf[T string | []byte](name T) prefix {
	var b [prefixSize]byte
	copy(b[:], name)
	return prefix{binary.BigEndian.Uint64(b[:8]), binary.BigEndian.Uint64(b[8:])}
}

// An interner numbers names in order of first appearance. It does the work of
// a map, but finds a name of up to prefixSize bytes with one cache miss, and holds
// no pointers for the collector to trace.
type interner struct {
	slots []slot // open addressing; a power of two, at most half full
	text  []byte // the names, end to end
	ends  []int
	seed  maphash.Seed
	salt  prefix

	touched byte // keeps the compiler from dropping the loads of prefetch
}

type slot struct {
	key  prefix // the name itself if it fits, or else its hash
	size uint32 // the name's length plus one; 0 in a free slot
	id   uint32
}

func newInterner() *interner {
	seed := maphash.MakeSeed()
	return &interner{slots: make([]slot, 64), seed: seed, salt: prefix{maphash.String(seed, "high"), maphash.String(seed, "low")}}
}

func (t *interner) len() int { return len(t.ends) }

func (t *interner) name(id uint32) []byte {
	start := 0
	if id > 0 {
		start = t.ends[id-1]
	}
	return t.text[start:t.ends[id]]
}

func (t *interner) key(name []byte) prefix {
	if len(name) > prefixSize {
		return prefix{high: maphash.Bytes(t.seed, name)}
	}
	return prefixOf(name)
}

func (t *interner) home(key prefix) int {
	high, low := bits.Mul64(key.high^t.salt.high, key.low^t.salt.low)
	return int((high ^ low) * 0x9e3779b97f4a7c15 >> 32 & uint64(len(t.slots)-1))
}

// find returns the slot that holds name, or the free one where it belongs.
func (t *interner) find(name []byte, key prefix) *slot {
	size := uint32(len(name) + 1)
	for i := t.home(key); ; i = (i + 1) & (len(t.slots) - 1) {
		s := &t.slots[i]
		if s.size == 0 || s.key == key && s.size == size && (len(name) <= prefixSize || string(t.name(s.id)) == string(name)) {
			return s
		}
	}
}

// intern returns the number of name, and whether the name is new.
func (t *interner) intern(name []byte) (id uint32, fresh bool) {
	key := t.key(name)
	s := t.find(name, key)
	if s.size != 0 {
		return s.id, false
	}
	id = uint32(t.len())
	*s = slot{key, uint32(len(name) + 1), id}
	t.text = append(t.text, name...)
	t.ends = append(t.ends, len(t.text))
	if 2*t.len() > len(t.slots) {
		t.grow()
	}
	return id, true
}

// prefetch brings into the cache what interning up to batchSize names will read.
func (t *interner) prefetch(names [][]byte) {
	if t.len() < 1<<14 {
		return
	}
	var buffer [batchSize]int
	homes := buffer[:len(names)]
	for i, name := range names {
		homes[i] = t.home(t.key(name))
	}
	for _, i := range homes {
		t.touched += byte(t.slots[i].key.high) + byte(t.slots[(i+1)&(len(t.slots)-1)].id)
	}
	for _, i := range homes {
		if s := &t.slots[i]; s.size > prefixSize+1 {
			name := t.name(s.id)
			t.touched += name[0] + name[len(name)-1]
		}
	}
}

func (t *interner) grow() {
	old := t.slots
	t.slots = make([]slot, 2*len(old))
	for _, s := range old {
		if s.size == 0 {
			continue
		}
		i := t.home(s.key)
		for t.slots[i].size != 0 {
			i = (i + 1) & (len(t.slots) - 1)
		}
		t.slots[i] = s
	}
}
