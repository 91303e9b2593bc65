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
)

// draftOf is where a file is written before it takes its name. The name is
// fixed, so a draft left by a kill is reused and does not pile up.
func draftOf(path string) string { return path + ".draft" }

// Replace writes a file so that a reader, or a power cut, finds the old content
// or all of the new.
func Replace(path string, write func(io.Writer) error) error {
	file, err := os.Create(draftOf(path))
	if err != nil {
		return err
	}
	buffered := bufio.NewWriterSize(file, 64<<10)
	if err = write(buffered); err == nil {
		err = buffered.Flush()
	}
	if err == nil {
		err = file.Sync()
	}
	if err = errors.Join(err, file.Close()); err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		_ = os.Remove(file.Name())
		return err
	}
	return syncDir(filepath.Dir(path))
}

func writeFile(path string, parts ...[]byte) error {
	return Replace(path, func(w io.Writer) error {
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
	return errors.Join(file.Sync(), file.Close())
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
func writeSealed(path string, parts ...[]byte) error {
	sum := sha256.New()
	for _, part := range parts {
		sum.Write(part)
	}
	return writeFile(path, append(parts, sum.Sum(nil))...)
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
