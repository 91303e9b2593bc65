// Package durable changes files so that a reader, or a power cut, finds the old
// content or all of the new.
package durable

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
)

// Draft returns where a file is written before it takes its name. The name is
// fixed, so a draft left by a kill is replaced and does not pile up.
func Draft(path string) string { return path + ".draft" }

// Replace writes a file.
func Replace(path string, write func(io.Writer) error) error {
	return ReplaceLocked(path, func() error { return nil }, write)
}

// ReplaceLocked is Replace under a lock that may be lost. It calls checkLock before
// each step that could harm another writer's files.
func ReplaceLocked(path string, checkLock func() error, write func(io.Writer) error) error {
	if err := checkLock(); err != nil {
		return err
	}
	// An old draft may be a colleague's, or still be open in a process that lost the lock.
	draft := Draft(path)
	_ = os.Remove(draft) // There is seldom one, and Create reports one that is in the way.
	file, err := os.Create(draft)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriterSize(file, 64<<10)
	err = write(buffered)
	if err == nil {
		err = buffered.Flush()
	}
	if err == nil {
		err = file.Sync()
	}
	err = errors.Join(err, file.Close())
	if lost := checkLock(); lost != nil {
		return lost // The draft's name may be the new holder's by now.
	}
	if err == nil {
		err = Rename(draft, path)
	}
	if err != nil {
		_ = os.Remove(draft) // A draft that stays is removed by the next attempt.
	}
	return err
}

// Parts returns a function for Replace that writes the parts, one after another.
func Parts(parts ...[]byte) func(io.Writer) error {
	return func(w io.Writer) error {
		for _, part := range parts {
			if _, err := w.Write(part); err != nil {
				return err
			}
		}
		return nil
	}
}

// Rename gives a file or a folder another name.
func Rename(from, to string) error {
	if err := os.Rename(from, to); err != nil {
		return err
	}
	return SyncDir(filepath.Dir(to))
}

// MakeDir makes a folder in one that exists, unless it is there already.
func MakeDir(dir string) error {
	err := os.Mkdir(dir, 0o777)
	if errors.Is(err, fs.ErrExist) {
		return nil
	}
	if err != nil {
		return err
	}
	return SyncDir(filepath.Dir(dir))
}

// SyncDir makes the names in a folder durable, where the file system offers that.
func SyncDir(dir string) error {
	if runtime.GOOS == "windows" {
		return nil // It has no such call, and needs none.
	}
	file, err := os.Open(dir)
	if err != nil {
		return err
	}
	err = file.Sync()
	if errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		err = nil // Some network and FUSE file systems cannot sync a folder.
	}
	return errors.Join(err, file.Close())
}
