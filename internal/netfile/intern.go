package netfile

import (
	"hash/maphash"
	"math/bits"
)

// An interner numbers names in order of first appearance. It does the work of
// a map, but finds a name of up to eight bytes with one cache miss, and holds
// no pointers for the collector to trace.
type interner struct {
	slots []slot // open addressing; a power of two, at most half full
	text  []byte // the names, end to end
	ends  []int
	seed  maphash.Seed
	salt  uint64
}

type slot struct {
	key  uint64 // the name itself if it fits, or else its hash
	size uint32 // the name's length plus one; 0 in a free slot
	id   uint32
}

func newInterner() *interner {
	seed := maphash.MakeSeed()
	return &interner{slots: make([]slot, 64), seed: seed, salt: maphash.String(seed, "")}
}

func (t *interner) len() int { return len(t.ends) }

func (t *interner) name(id uint32) []byte {
	start := 0
	if id > 0 {
		start = t.ends[id-1]
	}
	return t.text[start:t.ends[id]]
}

func (t *interner) key(name []byte) (key uint64) {
	if len(name) > 8 {
		return maphash.Bytes(t.seed, name)
	}
	for _, c := range name {
		key = key<<8 | uint64(c)
	}
	return key
}

func (t *interner) home(key uint64) int {
	hi, lo := bits.Mul64(key^t.salt, 0x9e3779b97f4a7c15)
	return int((hi ^ lo) & uint64(len(t.slots)-1))
}

// find returns the slot that holds name, or the free one where it belongs.
func (t *interner) find(name []byte, key uint64) *slot {
	size := uint32(len(name) + 1)
	for i := t.home(key); ; i = (i + 1) & (len(t.slots) - 1) {
		s := &t.slots[i]
		if s.size == 0 || s.key == key && s.size == size && (len(name) <= 8 || string(t.name(s.id)) == string(name)) {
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
