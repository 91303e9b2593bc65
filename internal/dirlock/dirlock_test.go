package dirlock

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/gofrs/flock"
)

var (
	// quick lets a claim expire soon, and patient never does within a test.
	quick   = timing{renew: 20 * time.Millisecond, stale: 200 * time.Millisecond}
	patient = timing{renew: 20 * time.Millisecond, stale: time.Minute}
)

func lockPath(t *testing.T) string { return filepath.Join(t.TempDir(), "lock") }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// mustAcquire takes the lock until the test ends, and returns what it said of waiting.
func mustAcquire(t *testing.T, path string, times timing) (l *Lock, notices []string) {
	t.Helper()
	l, err := acquire(path, func(s string) { notices = append(notices, s) }, times)
	must(t, err)
	t.Cleanup(func() { must(t, l.Release()) })
	return l, notices
}

func TestASecondWriterIsToldTheHolder(t *testing.T) {
	path := lockPath(t)
	first, _ := mustAcquire(t, path, patient)
	_, err := Acquire(path, nil)
	if !errors.Is(err, ErrHeld) || !strings.Contains(err.Error(), fmt.Sprint(os.Getpid())) {
		t.Fatalf("got %v", err)
	}
	must(t, first.Check())
	must(t, first.Release())
	if _, notices := mustAcquire(t, path, patient); notices != nil {
		t.Errorf("waited for a released lock: %q", notices)
	}
}

func TestAVersionThatKnowsOnlyFlockIsExcludedBothWays(t *testing.T) {
	path := lockPath(t)
	old := flock.New(path)
	must(t, old.Lock())
	if _, err := Acquire(path, nil); !errors.Is(err, ErrHeld) {
		t.Fatalf("got %v", err)
	}
	must(t, old.Unlock())
	mustAcquire(t, path, patient)
	if locked, err := old.TryLock(); locked || err != nil {
		t.Fatalf("the old version got %v, %v", locked, err)
	}
}

// remoteLock claims the lock as a process of another machine would. It does not renew it.
func remoteLock(path string, self owner) (*Lock, error) {
	l := &Lock{stop: make(chan struct{})}
	_, err := l.takeClaim(path, self, nil, patient)
	return l, err
}

func TestALiveHolderOnAnotherMachineKeepsTheLock(t *testing.T) {
	for _, hasFlock := range []bool{false, true} {
		path, self := lockPath(t), owner{Host: "far", PID: 7, Kernel: "far", Flock: hasFlock}
		remote, err := remoteLock(path, self)
		must(t, err)
		remote.renewer.Go(func() { remote.renew(self, patient.renew) })
		if _, err := acquire(path, nil, patient); !errors.Is(err, ErrHeld) {
			t.Errorf("flock %v: got %v", hasFlock, err)
		}
		must(t, remote.Check())
		must(t, remote.Release())
		mustAcquire(t, path, patient) // the refused attempt left nothing behind
	}
}

func TestAFrozenHolderIsTakenOverWhateverItsClockSays(t *testing.T) {
	for _, skew := range []time.Duration{-24 * time.Hour, 24 * time.Hour} {
		path, self := lockPath(t), owner{Host: "far", PID: 7, Kernel: "far"}
		frozen, err := remoteLock(path, self)
		must(t, err)
		must(t, os.Chtimes(frozen.claim, time.Time{}, time.Now().Add(skew)))
		start := time.Now()
		l, notices := mustAcquire(t, path, quick)
		if waited := time.Since(start); waited < quick.stale {
			t.Errorf("took over after only %v", waited)
		}
		if len(notices) != 1 || !strings.Contains(notices[0], `process 7 on "far"`) {
			t.Errorf("said %q", notices)
		}
		if writeClaim(frozen.claim, 0, self) == nil || frozen.Check() == nil {
			t.Error("the frozen holder goes on")
		}
		must(t, frozen.Release())
		must(t, l.Check())
	}
}

func TestAClaimThatWasCutOffExpires(t *testing.T) {
	path := lockPath(t)
	must(t, os.WriteFile(path+claimInfix+"x", []byte(`{"host":"fa`), 0o666))
	if _, notices := mustAcquire(t, path, quick); len(notices) != 1 {
		t.Errorf("said %q", notices)
	}
}

func TestOneOfManyMachinesGetsTheLock(t *testing.T) {
	for round := range 20 {
		path, locks := lockPath(t), make([]*Lock, 6)
		var group sync.WaitGroup
		for i := range locks {
			group.Go(func() {
				self := owner{PID: 1, Kernel: fmt.Sprint("machine ", i)}
				l, err := remoteLock(path, self)
				if err == nil {
					l.renewer.Go(func() { l.renew(self, patient.renew) })
					locks[i] = l
				} else if !errors.Is(err, ErrHeld) {
					t.Error(err)
				}
			})
		}
		group.Wait()
		holders := 0
		for _, l := range locks {
			if l != nil {
				holders++
				must(t, errors.Join(l.Check(), l.Release()))
			}
		}
		if holders != 1 {
			t.Fatalf("round %d had %d holders", round, holders)
		}
	}
}

func TestUnsupported(t *testing.T) {
	for errno, want := range map[syscall.Errno]bool{
		syscall.ENOSYS: true, syscall.ENOLCK: true, syscall.EOPNOTSUPP: true,
		syscall.EAGAIN: false, syscall.EACCES: false, syscall.EIO: false,
	} {
		if Unsupported(fmt.Errorf("locking: %w", errno)) != want {
			t.Errorf("%v: want %v", errno, want)
		}
	}
}
