package results

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// storeDir is where a local run keeps its coordinator's log and its store.
const storeDir = ".store"

// OwnStoreDir returns the directory of this user's local runs. NATS and Bolt make files that
// only their owner can read, so a user who resumes a colleague's run gets another directory.
func (f *Folder) OwnStoreDir() string {
	dir := filepath.Join(f.Dir, storeDir)
	if _, err := os.ReadDir(dir); errors.Is(err, fs.ErrPermission) {
		return fmt.Sprintf("%s-%d", dir, os.Getuid())
	}
	return dir
}

// RemoveStores removes the working stores of a complete folder. It calls onLeft with the
// path of each one that only its owner can remove.
func (f *Folder) RemoveStores(onLeft func(path string)) error {
	if err := f.CheckLock(); err != nil {
		return err
	}
	entries, err := os.ReadDir(f.Dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		user, isStore := strings.CutPrefix(entry.Name(), storeDir)
		if !isStore || user != "" && strings.TrimRight(user, "0123456789") != "-" {
			continue
		}
		path := filepath.Join(f.Dir, entry.Name())
		err := os.RemoveAll(path)
		if errors.Is(err, fs.ErrPermission) {
			onLeft(path)
		} else if err != nil {
			return err
		}
	}
	return nil
}
