// Package dirlock keeps a folder to one writer, also where the file system has no flock.
//
// A writer takes flock on the lock file if it can. With or without it, the writer also keeps
// a claim: a small file of its own beside the lock file, which it rewrites every second.
// Claims are what exclude each other between machines that do not see each other's flocks.
// A claim is removed by the next writer once its process is known to have ended, or once it
// has not changed for ten seconds. No clocks are compared.
//
// A holder that is merely frozen can thus lose the lock to another machine, so it must call
// Check before each write. Versions that know only flock are excluded only by flock.
package dirlock

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
	"syscall"
	"time"

	"github.com/gofrs/flock"
)

// ErrHeld means that another process has the lock.
var ErrHeld = errors.New("the lock is held")

// ErrLost means that another process may have taken the lock over.
var ErrLost = errors.New("lost the lock")

// timing holds the intervals of the claims, which tests shorten.
type timing struct {
	renew time.Duration // between two rewrites of a claim
	stale time.Duration // for which a claim must stay unchanged before it is removed
	grace time.Duration // for the last write of a holder whose claim was removed
}

var defaultTiming = timing{renew: time.Second, stale: 10 * time.Second, grace: time.Second}

// maxAttempts bounds how often processes that claim at the same moment try again.
const maxAttempts = 20

// A Lock is a held lock. Its methods may be called from several goroutines.
type Lock struct {
	flock   *flock.Flock // nil where there is none
	claim   string       // the path of the holder's claim
	stop    chan struct{}
	renewer sync.WaitGroup
	once    sync.Once
}

// Acquire takes the lock whose file is path, in a folder that exists. It returns an error
// that wraps ErrHeld if another process has it. It waits only to learn whether the owner of a
// claim is alive, and tells waiting, which may be nil, in a sentence.
func Acquire(path string, waiting func(string)) (*Lock, error) {
	return acquire(path, waiting, defaultTiming)
}

func acquire(path string, waiting func(string), t timing) (*Lock, error) {
	held, err := tryFlock(path)
	if err != nil {
		return nil, err
	}
	l := &Lock{flock: held, stop: make(chan struct{})}
	self := newOwner(path, held != nil)
	tookOver, err := l.takeClaim(path, self, waiting, t)
	if err != nil {
		return nil, errors.Join(err, l.unlock())
	}
	l.renewer.Go(func() { l.renew(self, t.renew) })
	l.shareLockFile(path)
	if tookOver {
		time.Sleep(t.grace)
	}
	return l, nil
}

// Unsupported reports whether the error of a lock call means that the file system has no locks.
func Unsupported(err error) bool {
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK)
}

// tryFlock returns neither a lock nor an error where the file system has no flock.
func tryFlock(path string) (*flock.Flock, error) {
	// NFS locks only a file that is open for writing. Elsewhere reading is enough.
	lock := flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	locked, err := lock.TryLock()
	if errors.Is(err, fs.ErrPermission) && exists(path) {
		lock = flock.New(path, flock.SetFlag(os.O_RDONLY))
		locked, err = lock.TryLock()
		if errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EBADF) {
			// Replacing the file would not be safe, as an older version may hold its flock.
			return nil, fmt.Errorf("cannot tell whether the folder is in use, as its lock "+
				"file belongs to another user (%w): make sure that no nullswarm is using "+
				"the folder, then remove %s", err, path)
		}
	}
	switch {
	case Unsupported(err):
		return nil, nil
	case err != nil:
		return nil, err
	case !locked:
		return nil, heldError(path)
	}
	return lock, nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// heldError names the holder of the flock if there is a claim to tell it.
func heldError(path string) error {
	claims, err := readClaims(path)
	if err != nil || len(claims) != 1 {
		return fmt.Errorf("%w by another process", ErrHeld)
	}
	return claims[0].heldError()
}

// takeClaim writes a claim and then looks for others. Of two processes that do so, at least
// one sees the other's claim and withdraws. It reports whether it removed the claim of a
// process that may still be alive.
func (l *Lock) takeClaim(path string, self owner, waiting func(string), t timing) (bool, error) {
	tookOver := false
	for range maxAttempts {
		expired, err := clearClaims(path, self, waiting, t)
		if err != nil {
			return false, err
		}
		tookOver = tookOver || expired
		l.claim, err = createClaim(path, self)
		if err != nil {
			return false, err
		}
		paths, err := listClaims(path)
		if err == nil && len(paths) == 1 && paths[0] == l.claim {
			return tookOver, nil
		}
		err = errors.Join(err, removeClaim(l.claim))
		if err != nil {
			return false, err
		}
		time.Sleep(rand.N(t.renew / 10))
	}
	return false, fmt.Errorf("%w by other processes that keep asking for it", ErrHeld)
}

// shareLockFile gives a lock file that an older version made private the mode of a new file.
func (l *Lock) shareLockFile(path string) {
	old, err := os.Lstat(path)
	if err != nil || old.Mode() != 0o600 {
		return
	}
	fresh, err := os.Stat(l.claim)
	if err == nil {
		_ = os.Chmod(path, fresh.Mode().Perm()) // only other users need it, and they get a remedy
	}
}

func (l *Lock) renew(self owner, interval time.Duration) {
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for {
		select {
		case <-l.stop:
			return
		case <-ticker.C:
		}
		self.Renewals++
		// Failed renewals matter only if another process takes over, which Check reports.
		_ = writeClaim(l.claim, 0, self)
	}
}

// Check returns ErrLost once another process has taken the lock over, and another error if
// that cannot be ruled out. The holder must then write no more.
func (l *Lock) Check() error {
	file, err := os.Open(l.claim) // NFS answers a stat from its cache, but not an open
	if isGone(err) {
		return fmt.Errorf("%w on %s: another nullswarm took the folder over while "+
			"this one was suspended or cut off, or %s was removed; run the command again "+
			"when no other uses the folder", ErrLost, filepath.Dir(l.claim), filepath.Base(l.claim))
	}
	if err != nil {
		return fmt.Errorf("checking the lock: %w", err)
	}
	return file.Close()
}

// Release gives the lock up. Further calls do nothing. The lock file stays, because removing
// it would let two processes hold the flocks of two files.
func (l *Lock) Release() (err error) {
	l.once.Do(func() {
		close(l.stop)
		l.renewer.Wait()
		err = errors.Join(removeClaim(l.claim), l.unlock())
	})
	return err
}

func (l *Lock) unlock() error {
	if l.flock == nil {
		return nil
	}
	return l.flock.Close()
}
