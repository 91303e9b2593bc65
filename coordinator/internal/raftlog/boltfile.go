package raftlog

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/fnv"

	"github.com/hashicorp/go-msgpack/v2/codec"
	"github.com/hashicorp/raft"
)

// Bolt does not validate its file. On a damaged one it panics in its own goroutine,
// faults on its memory map, or follows a cycle of pages until memory runs out. So this
// package reads the file first, as version 2 of Bolt's format, and checks every offset.
const (
	boltMagic   = 0xED0CDAED
	boltVersion = 2

	// A page header holds the page's number, kind, element count and overflow page count.
	headerSize  = 16
	elementSize = 16
	// The metadata follows a page header. Its last 8 bytes are a checksum.
	metaSize = 64
	// A bucket header holds the number of its root page and a counter. If that number
	// is 0, the page follows inline.
	bucketSize = 16

	branchPage    = 1
	leafPage      = 2
	bucketElement = 1

	minPageSize = 1 << 10
)

var native = binary.NativeEndian

// A boltMeta is one of the two meta pages at the start of the file. The one with the
// later transaction is current.
type boltMeta struct {
	pageSize, root, pages, transaction uint64
}

func readMeta(data []byte, offset uint64) (meta boltMeta, valid bool) {
	if offset+headerSize+metaSize > uint64(len(data)) {
		return meta, false
	}
	m := data[offset+headerSize:][:metaSize]
	sum := fnv.New64a()
	sum.Write(m[:metaSize-8])
	meta = boltMeta{
		pageSize:    uint64(native.Uint32(m[8:])),
		root:        native.Uint64(m[16:]),
		pages:       native.Uint64(m[40:]),
		transaction: native.Uint64(m[48:]),
	}
	known := native.Uint32(m) == boltMagic && native.Uint32(m[4:]) == boltVersion
	fits := meta.pageSize >= minPageSize && (offset == 0 || offset == meta.pageSize)
	return meta, known && fits && sum.Sum64() == native.Uint64(m[metaSize-8:])
}

// latestMeta returns the current meta page. It requires both to be valid: Bolt would fall
// back on the valid one, and so might lose an entry or a vote. Each lies within one disk
// sector, so a power cut cannot leave one half written.
func latestMeta(data []byte) (boltMeta, error) {
	first, firstValid := readMeta(data, 0)
	second, secondValid := readMeta(data, first.pageSize)
	switch {
	case !firstValid || !secondValid:
		return boltMeta{}, errors.New("one of its first two pages is invalid")
	case second.transaction > first.transaction:
		return second, nil
	}
	return first, nil
}

type boltReader struct {
	boltMeta
	data []byte
	seen map[uint64]bool // pages
}

type boltElement struct {
	key, value []byte
	bucket     bool
}

func readBolt(data []byte) (Contents, error) {
	meta, err := latestMeta(data)
	if err != nil {
		return Contents{}, err
	}
	if meta.pages > uint64(len(data))/meta.pageSize {
		return Contents{}, fmt.Errorf("it is cut short, at %d bytes", len(data))
	}
	r := boltReader{meta, data, map[uint64]bool{}}
	buckets, err := r.tree(meta.root)
	if err != nil {
		return Contents{}, err
	}
	if len(buckets) != 2 || string(buckets[0].key) != "conf" || string(buckets[1].key) != "logs" {
		return Contents{}, errors.New("it lacks the buckets of a log")
	}
	values, valuesErr := r.bucket(buckets[0])
	entries, entriesErr := r.bucket(buckets[1])
	if err := errors.Join(valuesErr, entriesErr); err != nil {
		return Contents{}, err
	}
	return decodeContents(values, entries)
}

func decodeContents(values, entries []boltElement) (Contents, error) {
	contents := Contents{Values: map[string][]byte{}}
	for _, e := range values {
		contents.Values[string(e.key)] = e.value
	}
	for _, e := range entries {
		entry := new(raft.Log)
		decoder := codec.NewDecoderBytes(e.value, new(codec.MsgpackHandle))
		if err := decoder.Decode(entry); err != nil {
			return Contents{}, fmt.Errorf("entry %x: %w", e.key, err)
		}
		if !bytes.Equal(e.key, binary.BigEndian.AppendUint64(nil, entry.Index)) {
			return Contents{}, fmt.Errorf("entry %d is out of place", entry.Index)
		}
		contents.Entries = append(contents.Entries, entry)
	}
	return contents, nil
}

// bucket returns the elements of a bucket, which must not contain another bucket.
func (r *boltReader) bucket(e boltElement) (elements []boltElement, err error) {
	if !e.bucket || len(e.value) < bucketSize {
		return nil, fmt.Errorf("%q is not a bucket", e.key)
	}
	root := native.Uint64(e.value)
	inline := e.value[bucketSize:]
	switch {
	case root != 0:
		elements, err = r.tree(root)
	case isInlinePage(inline):
		elements, err = r.elements(inline)
	default:
		return nil, fmt.Errorf("%q has a wrong header", e.key)
	}
	for _, inner := range elements {
		if inner.bucket {
			return nil, fmt.Errorf("%q holds a bucket", e.key)
		}
	}
	return elements, err
}

// isInlinePage reports whether page is a leaf with no page number and no overflow pages.
func isInlinePage(page []byte) bool {
	return len(page) >= headerSize && native.Uint64(page) == 0 &&
		native.Uint16(page[8:]) == leafPage && native.Uint32(page[12:]) == 0
}

// tree returns the elements in the leaves below a page.
func (r *boltReader) tree(number uint64) ([]boltElement, error) {
	if number < 2 || number >= r.pages {
		return nil, fmt.Errorf("it has no page %d", number)
	}
	page := r.data[number*r.pageSize:]
	end := number + 1 + uint64(native.Uint32(page[12:]))
	if native.Uint64(page) != number || end > r.pages {
		return nil, fmt.Errorf("page %d has a wrong header", number)
	}
	for n := number; n < end; n++ {
		if r.seen[n] {
			return nil, fmt.Errorf("page %d is used twice", n)
		}
		r.seen[n] = true
	}
	return r.elements(page[:(end-number)*r.pageSize])
}

var errBadPage = errors.New("a page's elements are out of bounds or out of order")

func (r *boltReader) elements(page []byte) (all []boltElement, err error) {
	kind, count := native.Uint16(page[8:]), int(native.Uint16(page[10:]))
	known := kind == leafPage || kind == branchPage && count > 0
	if !known || headerSize+count*elementSize > len(page) {
		return nil, errBadPage
	}
	for i := range count {
		read := r.branch
		if kind == leafPage {
			read = leaf
		}
		key, more, err := read(page[headerSize+i*elementSize:])
		if err != nil {
			return nil, err
		}
		if len(key) == 0 || len(all) > 0 && bytes.Compare(all[len(all)-1].key, key) >= 0 {
			return nil, errBadPage
		}
		all = append(all, more...)
	}
	return all, nil
}

// leaf reads the element at the start of rest: flags, offset, key size and value size.
func leaf(rest []byte) (key []byte, elements []boltElement, err error) {
	start := uint64(native.Uint32(rest[4:]))
	middle := start + uint64(native.Uint32(rest[8:]))
	end := middle + uint64(native.Uint32(rest[12:]))
	if end > uint64(len(rest)) {
		return nil, nil, errBadPage
	}
	key = rest[start:middle]
	bucket := native.Uint32(rest)&bucketElement != 0
	return key, []boltElement{{key, rest[middle:end], bucket}}, nil
}

// branch follows the element at the start of rest: offset, key size and child page.
// No key in the child's subtree may be smaller than the element's key.
func (r *boltReader) branch(rest []byte) (key []byte, below []boltElement, err error) {
	start := uint64(native.Uint32(rest))
	end := start + uint64(native.Uint32(rest[4:]))
	below, err = r.tree(native.Uint64(rest[8:]))
	if err != nil {
		return nil, nil, err
	}
	if end > uint64(len(rest)) || len(below) == 0 {
		return nil, nil, errBadPage
	}
	if bytes.Compare(rest[start:end], below[0].key) > 0 {
		return nil, nil, errBadPage
	}
	return rest[start:end], below, nil
}
