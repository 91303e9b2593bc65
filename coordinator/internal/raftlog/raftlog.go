// Package raftlog keeps a coordinator's Raft log on disk, and checks it before use.
//
// The log is a Bolt file. Bolt opens none without flock, so on a file system that
// lacks it the log is a journal instead.
package raftlog

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/hashicorp/raft"
	raftbolt "github.com/hashicorp/raft-boltdb/v2"
	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/nullswarm/nullswarm/internal/dirlock"
	"github.com/nullswarm/nullswarm/internal/durable"
)

const (
	boltFile    = "raft.db"
	journalFile = "raft.journal"
)

// ErrDamaged means that the log was read, and is not as it was written.
var ErrDamaged = errors.New("the Raft log is damaged")

// A Store holds a log's entries, and its term and vote.
type Store interface {
	raft.LogStore
	raft.StableStore
	io.Closer
}

// Contents are all that a store holds.
type Contents struct {
	Entries []*raft.Log       `json:"entries,omitempty"` // in the order of their indices
	Values  map[string][]byte `json:"values,omitempty"`
}

// Exists reports whether dir holds a log. If that cannot be told, it reports true,
// and Open gives the reason.
func Exists(dir string) bool {
	return exists(filepath.Join(dir, boltFile)) || exists(filepath.Join(dir, journalFile))
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

// Create makes a log, which fill gives its first contents. A kill leaves the whole
// of it or nothing.
func Create(dir string, fill func(Store) error) error {
	path := filepath.Join(dir, boltFile)
	draft := filepath.Join(dir, boltFile+".new")
	if err := os.RemoveAll(draft); err != nil {
		return err
	}
	store, err := openBolt(draft)
	if dirlock.Unsupported(err) {
		path = filepath.Join(dir, journalFile)
		store, err = createJournal(draft, Contents{})
	}
	if err != nil {
		return err
	}
	if err := errors.Join(fill(store), store.Close()); err != nil {
		return err
	}
	return durable.Rename(draft, path)
}

// Open opens the log in dir, if it is sound and check accepts its contents. Where
// there is no flock, the caller must keep other processes out of dir.
func Open(dir string, check func(Contents) error) (Store, error) {
	path, read := filepath.Join(dir, boltFile), readBolt
	journalPath := filepath.Join(dir, journalFile)
	if exists(journalPath) {
		path, read = journalPath, readJournal
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	contents, err := read(data)
	if err != nil {
		return nil, fmt.Errorf("%w: %s: %w", ErrDamaged, path, err)
	}
	if err := check(contents); err != nil {
		return nil, err
	}
	if path != journalPath {
		store, err := openBolt(path)
		if !dirlock.Unsupported(err) {
			return store, err
		}
	}
	store, err := createJournal(journalPath, contents)
	if err != nil {
		return nil, err
	}
	if err := os.RemoveAll(filepath.Join(dir, boltFile)); err != nil {
		return nil, errors.Join(err, store.Close())
	}
	return store, nil
}

// boltOptions keep no list of free pages in the file, so readBolt has none to check.
func boltOptions(path string) raftbolt.Options {
	return raftbolt.Options{Path: path, BoltOptions: &bbolt.Options{
		Timeout: time.Second, NoFreelistSync: true, FreelistType: bbolt.FreelistMapType,
	}}
}

func openBolt(path string) (Store, error) {
	store, err := raftbolt.New(boltOptions(path))
	if errors.Is(err, bolterrors.ErrTimeout) {
		return nil, fmt.Errorf("%s is in use by another coordinator: "+
			"stop it, or choose another data folder", filepath.Dir(path))
	}
	if err != nil {
		return nil, err
	}
	return store, nil
}
