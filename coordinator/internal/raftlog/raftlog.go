// Package raftlog keeps a coordinator's Raft log on disk, and checks it before use.
//
// The log is a Bolt file. Bolt cannot open a file without flock, so on a file system
// that lacks flock the log is a journal file instead.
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

// ErrDamaged means that the log could be read, but is corrupt.
var ErrDamaged = errors.New("the Raft log is damaged")

// A Store holds a log's entries, and its term and vote.
type Store interface {
	raft.LogStore
	raft.StableStore
	io.Closer
}

// Contents are the entries and values in a store.
type Contents struct {
	Entries []*raft.Log       `json:"entries,omitempty"` // in the order of their indices
	Values  map[string][]byte `json:"values,omitempty"`
}

// Exists reports whether dir holds a log. If an error prevents the check, it reports
// true, and Open then returns that error.
func Exists(dir string) bool {
	return exists(filepath.Join(dir, boltFile)) || exists(filepath.Join(dir, journalFile))
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

// Create creates a log, and calls fill to write its first contents. If the process is
// killed, the log is either complete or absent.
func Create(dir string, fill func(Store) error) error {
	path := filepath.Join(dir, boltFile)
	tempPath := filepath.Join(dir, boltFile+".new")
	if err := os.RemoveAll(tempPath); err != nil {
		return err
	}
	store, err := openBolt(tempPath)
	if dirlock.Unsupported(err) {
		path = filepath.Join(dir, journalFile)
		store, err = createJournal(tempPath, Contents{})
	}
	if err != nil {
		return err
	}
	if err := errors.Join(fill(store), store.Close()); err != nil {
		return err
	}
	return durable.Rename(tempPath, path)
}

// Open opens the log in dir, if it is intact and check accepts its contents. Where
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

// boltOptions returns options that keep the list of free pages out of the file, so that
// readBolt does not have to check it.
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
