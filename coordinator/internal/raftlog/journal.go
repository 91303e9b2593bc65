package raftlog

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"hash/crc32"
	"maps"
	"os"
	"slices"
	"sync"

	"github.com/hashicorp/raft"

	"github.com/nullswarm/nullswarm/internal/durable"
)

// A journal is an in-memory Store that records each change in a file.
//
// The file is a header followed by a sequence of Contents in JSON, each of which adds
// to those before it. The header holds the size and the CRC-32 of that sequence. It is
// written after the change is synced, so bytes beyond that size were never acknowledged.
type journal struct {
	path string

	mu      sync.Mutex
	file    *os.File
	header  journalHeader
	entries map[uint64]*raft.Log
	values  map[string][]byte
	first   uint64 // 0 if there is no entry, as is last
	last    uint64
}

var _ Store = (*journal)(nil)

type journalHeader struct {
	size uint64
	sum  uint32
}

const journalHeaderSize = 12

func (h journalHeader) extend(data []byte) journalHeader {
	return journalHeader{h.size + uint64(len(data)), crc32.Update(h.sum, crc32.IEEETable, data)}
}

func (h journalHeader) encode() []byte {
	return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint64(nil, h.size), h.sum)
}

func readJournal(data []byte) (Contents, error) {
	if len(data) < journalHeaderSize {
		return Contents{}, errors.New("it is cut short")
	}
	size, body := binary.BigEndian.Uint64(data), data[journalHeaderSize:]
	body = body[:min(size, uint64(len(body)))]
	if size == 0 || !bytes.HasPrefix(data, journalHeader{}.extend(body).encode()) {
		return Contents{}, errors.New("it fails its checksum")
	}
	j := newJournal("")
	for decoder := json.NewDecoder(bytes.NewReader(body)); decoder.More(); {
		var change Contents
		if err := decoder.Decode(&change); err != nil {
			return Contents{}, err
		}
		j.apply(change)
	}
	return j.contents(), nil
}

func newJournal(path string) *journal {
	return &journal{path: path, entries: map[uint64]*raft.Log{}, values: map[string][]byte{}}
}

func createJournal(path string, contents Contents) (Store, error) {
	j := newJournal(path)
	if err := j.rewrite(contents); err != nil {
		return nil, err
	}
	return j, nil
}

func (j *journal) apply(change Contents) {
	maps.Copy(j.values, change.Values)
	for _, entry := range change.Entries {
		j.entries[entry.Index] = new(*entry)
		j.last = max(j.last, entry.Index)
		if j.first == 0 || entry.Index < j.first {
			j.first = entry.Index
		}
	}
}

func (j *journal) contents() Contents {
	contents := Contents{Values: j.values}
	for _, index := range slices.Sorted(maps.Keys(j.entries)) {
		contents.Entries = append(contents.Entries, j.entries[index])
	}
	return contents
}

// rewrite replaces the file, and then the entries in memory.
func (j *journal) rewrite(contents Contents) error {
	body, err := json.Marshal(contents)
	if err != nil {
		return err
	}
	if j.file != nil {
		if err := j.file.Close(); err != nil {
			return err
		}
	}
	j.header = journalHeader{}.extend(body)
	if err := durable.Replace(j.path, durable.Parts(j.header.encode(), body)); err != nil {
		return err
	}
	j.file, err = os.OpenFile(j.path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	clear(j.entries)
	j.first, j.last = 0, 0
	j.apply(contents)
	return nil
}

func (j *journal) append(change Contents) error {
	body, err := json.Marshal(change)
	if err != nil {
		return err
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	header := j.header.extend(body)
	if err := j.writeAt(body, journalHeaderSize+j.header.size); err != nil {
		return err
	}
	if err := j.writeAt(header.encode(), 0); err != nil {
		return err
	}
	j.header = header
	j.apply(change)
	return nil
}

func (j *journal) writeAt(data []byte, offset uint64) error {
	if _, err := j.file.WriteAt(data, int64(offset)); err != nil {
		return err
	}
	return j.file.Sync()
}

func (j *journal) FirstIndex() (uint64, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.first, nil
}

func (j *journal) LastIndex() (uint64, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.last, nil
}

func (j *journal) GetLog(index uint64, entry *raft.Log) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.entries[index] == nil {
		return raft.ErrLogNotFound
	}
	*entry = *j.entries[index]
	return nil
}

func (j *journal) StoreLog(entry *raft.Log) error { return j.StoreLogs([]*raft.Log{entry}) }

func (j *journal) StoreLogs(entries []*raft.Log) error {
	return j.append(Contents{Entries: entries})
}

func (j *journal) DeleteRange(first, last uint64) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	contents := j.contents()
	contents.Entries = slices.DeleteFunc(contents.Entries, func(entry *raft.Log) bool {
		return first <= entry.Index && entry.Index <= last
	})
	return j.rewrite(contents)
}

func (j *journal) Set(key, value []byte) error {
	return j.append(Contents{Values: map[string][]byte{string(key): slices.Clone(value)}})
}

func (j *journal) Get(key []byte) ([]byte, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.values[string(key)], nil
}

func (j *journal) SetUint64(key []byte, value uint64) error {
	return j.Set(key, binary.BigEndian.AppendUint64(nil, value))
}

func (j *journal) GetUint64(key []byte) (uint64, error) {
	value, err := j.Get(key)
	if len(value) == 0 {
		return 0, err
	}
	return binary.BigEndian.Uint64(value), err
}

func (j *journal) Close() error {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.file.Close()
}
