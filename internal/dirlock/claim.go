package dirlock

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"
)

// claimInfix stands between the lock file's name and the random part of a claim's. No name
// is used twice, so removing an old claim can never remove a newer one.
const claimInfix = ".claim-"

// IsLockFile reports whether name is that of the lock file lockName or of one of its claims.
func IsLockFile(lockName, name string) bool {
	return name == lockName || strings.HasPrefix(name, lockName+claimInfix)
}

// A claim is a claim file as it was read.
type claim struct {
	path    string
	content []byte
	owner   owner // zero if the content is not whole
}

func (c claim) heldError() error { return fmt.Errorf("%w by %s", ErrHeld, c.owner) }

// isGone reports whether err means that a file was removed, here or on another machine.
func isGone(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ESTALE)
}

func createClaim(lockPath string, self owner) (string, error) {
	path := filepath.Clean(lockPath) + claimInfix + strings.ToLower(rand.Text())
	err := writeClaim(path, os.O_CREATE|os.O_EXCL, self)
	if err != nil && exists(path) {
		err = errors.Join(err, removeClaim(path))
	}
	return path, err
}

// writeClaim writes in place, so a renewal needs no room and cannot revive a removed claim.
// A claim's content never gets shorter.
func writeClaim(path string, flags int, self owner) error {
	file, err := os.OpenFile(path, os.O_WRONLY|flags, 0o666)
	if err != nil {
		return err
	}
	return errors.Join(json.NewEncoder(file).Encode(self), file.Close())
}

func removeClaim(path string) error {
	err := os.Remove(path)
	if isGone(err) {
		return nil
	}
	return err
}

func listClaims(lockPath string) ([]string, error) {
	dir, name := filepath.Dir(lockPath), filepath.Base(lockPath)
	entries, err := os.ReadDir(dir)
	var paths []string
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), name+claimInfix) {
			paths = append(paths, filepath.Join(dir, entry.Name()))
		}
	}
	return paths, err
}

func readClaims(lockPath string) ([]claim, error) {
	paths, err := listClaims(lockPath)
	if err != nil {
		return nil, err
	}
	var claims []claim
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if isGone(err) {
			continue
		}
		if err != nil {
			return nil, claimError(path, err)
		}
		c := claim{path: path, content: content}
		if json.Unmarshal(content, &c.owner) != nil {
			c.owner = owner{} // it is being written, or was cut off; watching it tells which
		}
		claims = append(claims, c)
	}
	return claims, nil
}

func claimError(path string, cause error) error {
	return fmt.Errorf("%w: make sure that no nullswarm is using the folder, then remove %s",
		cause, path)
}

// clearClaims removes the claims of other processes, or returns ErrHeld if one of them is
// alive. It reports whether it removed a claim only because it had stopped changing.
func clearClaims(lockPath string, self owner, waiting func(string), t timing) (bool, error) {
	claims, err := readClaims(lockPath)
	if err != nil {
		return false, err
	}
	expired := false
	for _, c := range claims {
		switch c.owner.stateSeenBy(self) {
		case running:
			return false, c.heldError()
		case unknown:
			if waiting != nil {
				waiting(fmt.Sprintf("%s was locked by %s. Waiting up to %.0f seconds to see "+
					"whether it is still running.", filepath.Dir(lockPath), c.owner,
					t.stale.Seconds()))
			}
			stale, err := c.watch(t)
			if err != nil {
				return false, err
			}
			expired = expired || stale
		}
		if err := removeClaim(c.path); err != nil {
			return false, claimError(c.path, err)
		}
	}
	return expired, nil
}

// watch returns ErrHeld if the claim changes, false if its owner removes it, and true if it
// stays as it is. It counts its own reads, so time that it spends suspended does not count.
func (c claim) watch(t timing) (stale bool, err error) {
	interval := t.renew / 4
	for range t.stale / interval {
		time.Sleep(interval)
		content, err := os.ReadFile(c.path)
		switch {
		case isGone(err):
			return false, nil
		case err != nil:
			return false, claimError(c.path, err)
		case !bytes.Equal(content, c.content):
			return false, c.heldError()
		}
	}
	return true, nil
}
