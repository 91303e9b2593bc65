package results

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
)

// draftOf is where a file is written before it takes its name. The name is
// fixed, so a draft left by a kill is replaced and does not pile up.
func draftOf(path string) string { return path + ".draft" }

// Replace writes a file so that a reader, or a power cut, finds the old content
// or all of the new.
func Replace(path string, write func(io.Writer) error) error {
	return replace(path, func() error { return nil }, write)
}

// replace calls checkLock before each step that could harm another writer's files.
func replace(path string, checkLock func() error, write func(io.Writer) error) error {
	if err := checkLock(); err != nil {
		return err
	}
	// An old draft may be a colleague's, or still be open in a process that lost the lock.
	draft := draftOf(path)
	_ = os.Remove(draft) // there is seldom one, and Create reports one that is in the way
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
		return lost // the draft's name may be the new holder's by now
	}
	if err == nil {
		err = os.Rename(draft, path)
	}
	if err != nil {
		_ = os.Remove(draft) // a draft that stays is removed by the next attempt
		return err
	}
	return syncDir(filepath.Dir(path))
}

func (f *Folder) writeFile(path string, parts ...[]byte) error {
	return replace(path, f.Check, func(w io.Writer) error {
		for _, part := range parts {
			if _, err := w.Write(part); err != nil {
				return err
			}
		}
		return nil
	})
}

func syncDir(dir string) error {
	if runtime.GOOS == "windows" {
		return nil // it has no such call, and needs none
	}
	file, err := os.Open(dir)
	if err != nil {
		return err
	}
	err = file.Sync()
	if errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		err = nil // some network and FUSE file systems cannot sync a folder
	}
	return errors.Join(err, file.Close())
}

// makeDir makes a folder, durably, in one that exists.
func makeDir(dir string) error {
	err := os.Mkdir(dir, 0o777)
	if errors.Is(err, fs.ErrExist) {
		return nil
	}
	if err != nil {
		return err
	}
	return syncDir(filepath.Dir(dir))
}

// writeSealed writes the parts, followed by their SHA-256.
func (f *Folder) writeSealed(path string, parts ...[]byte) error {
	sum := sha256.New()
	for _, part := range parts {
		sum.Write(part)
	}
	return f.writeFile(path, append(parts, sum.Sum(nil))...)
}

func readSealed(path string) ([]byte, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	end := max(len(data)-sha256.Size, 0)
	if sum := sha256.Sum256(data[:end]); !bytes.Equal(sum[:], data[end:]) {
		return nil, fmt.Errorf("%s fails its checksum", path)
	}
	return data[:end], nil
}
