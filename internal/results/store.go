package runner

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/nullswarm/nullswarm/internal/results"
)

// ownStoreDir returns where this user's local run keeps its working store. NATS and
// Bolt make files that only their owner can read, so a user who resumes a colleague's
// run gets another.
func ownStoreDir(folder *results.Folder) string {
	_, err := os.ReadDir(folder.StoreDir())
	if errors.Is(err, fs.ErrPermission) {
		return fmt.Sprintf("%s-%d", folder.StoreDir(), os.Getuid())
	}
	return folder.StoreDir()
}

// removeStores removes the working stores of a complete folder, where this user may.
func (r *Run) removeStores(folder *results.Folder) error {
	if err := folder.CheckLock(); err != nil {
		return err
	}
	entries, err := os.ReadDir(folder.Dir)
	if err != nil {
		return err
	}
	name := filepath.Base(folder.StoreDir())
	for _, entry := range entries {
		user, isStore := strings.CutPrefix(entry.Name(), name)
		if !isStore || user != "" && strings.TrimRight(user, "0123456789") != "-" {
			continue
		}
		path := filepath.Join(folder.Dir, entry.Name())
		err := os.RemoveAll(path)
		if errors.Is(err, fs.ErrPermission) {
			r.Terminal.Notice(fmt.Sprintf("%s is no longer needed, but only its owner can remove it.", path))
		} else if err != nil {
			return err
		}
	}
	return nil
}
