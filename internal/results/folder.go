// Package results reads and writes a results folder, as docs/results.md lays it out.
//
// Every file is either replaced atomically, or appended to and then committed by
// replacing another. So a kill at any moment leaves a folder that resumes, and
// readers need no lock.
package results

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"

	"github.com/nullswarm/nullswarm/internal/exit"
	"github.com/nullswarm/nullswarm/protocol"
)

const (
	manifestFile = "run.json"
	lockFile     = ".nullswarm.lock"
	storeDir     = ".store"
	inputsDir    = "inputs"
	jobsDir      = "jobs"
)

// A Folder is a results folder.
type Folder struct {
	Dir      string
	Manifest *Manifest // nil until the first request is saved

	lock *flock.Flock
}

// Open opens a folder that holds results, for reading.
func Open(dir string) (*Folder, error) {
	f, err := Peek(dir)
	if err == nil && f.Manifest == nil {
		err = exit.Usagef("%s holds no results: give the folder that `nullswarm run -o` wrote", dir)
	}
	return f, err
}

// Peek opens a folder that holds results, is empty, or does not exist. It writes nothing.
func Peek(dir string) (*Folder, error) {
	f := &Folder{Dir: dir}
	data, err := os.ReadFile(filepath.Join(dir, manifestFile))
	if err == nil {
		if f.Manifest, err = DecodeManifest(data); err != nil {
			return nil, exit.Usagef("cannot use the folder %s: %w", dir, err)
		}
		return f, nil
	}
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, exit.Usagef("cannot use %s as a results folder: %w", dir, err)
	}
	for _, entry := range entries {
		switch name := entry.Name(); name {
		case lockFile, draftOf(manifestFile), "lost+found", ".DS_Store":
		default:
			return nil, exit.Usagef("%s is not a nullswarm results folder (it holds %s): choose a new or empty folder", dir, name)
		}
	}
	return f, nil
}

// Lock makes the folder if need be, and keeps other writers out until Unlock or
// the end of the process.
func (f *Folder) Lock() error {
	if f.lock != nil {
		return nil
	}
	if err := os.MkdirAll(f.Dir, 0o777); err != nil {
		return fmt.Errorf("making the results folder: %w", err)
	}
	lock := flock.New(filepath.Join(f.Dir, lockFile))
	locked, err := lock.TryLock()
	if err != nil {
		return fmt.Errorf("locking %s: %w", f.Dir, err)
	}
	inUse := exit.Usagef("%s is in use by another nullswarm: wait for it to end, or choose another folder", f.Dir)
	if !locked {
		return inUse
	}
	f.lock = lock
	now, err := Peek(f.Dir)
	if err == nil && f.Manifest == nil && now.Manifest != nil {
		err = inUse
	}
	if err != nil {
		f.Unlock()
		return err
	}
	f.Manifest = now.Manifest
	return nil
}

// Unlock undoes Lock.
func (f *Folder) Unlock() {
	if f.lock != nil {
		_ = f.lock.Close() // the lock ends with the process in any case
		f.lock = nil
	}
}

// Save records a request.
func (f *Folder) Save(m *Manifest) error {
	f.Manifest = m
	return writeFile(filepath.Join(f.Dir, manifestFile), m.Encode())
}

// StoreDir returns the place of a local run's coordinator and store.
func (f *Folder) StoreDir() string { return filepath.Join(f.Dir, storeDir) }

func (f *Folder) inputPath(b Blob) string {
	return filepath.Join(f.Dir, inputsDir, strings.Map(func(r rune) rune {
		if strings.ContainsRune("0123456789abcdef", r) {
			return r
		}
		return '_'
	}, b.Digest))
}

// Input returns a network or a table, checked against its digest.
func (f *Folder) Input(b Blob) ([]byte, error) {
	data, err := os.ReadFile(f.inputPath(b))
	if err != nil || BlobOf(data) != b {
		return nil, fmt.Errorf("%s is missing or damaged: the `nullswarm run` command that made the folder writes it again", f.inputPath(b))
	}
	return data, nil
}

// SaveInput stores a network or a table, unless it is there already.
func (f *Folder) SaveInput(data []byte) error {
	b := BlobOf(data)
	if _, err := f.Input(b); err == nil {
		return nil
	}
	if err := makeDir(filepath.Join(f.Dir, inputsDir)); err != nil {
		return err
	}
	return writeFile(f.inputPath(b), data)
}

// Network returns a job's input.
func (f *Folder) Network(job *Job) (*protocol.Network, error) {
	data, err := f.Input(job.Network)
	if err != nil {
		return nil, err
	}
	return protocol.DecodeNetwork(data)
}
