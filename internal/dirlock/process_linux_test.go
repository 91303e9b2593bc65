package dirlock

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/nullswarm/nullswarm/internal/dirlock/noflock"
)

const childVariable = "DIRLOCK_TEST_PATH"

// TestMain lets the test binary be a child that holds a lock until its input ends.
func TestMain(m *testing.M) {
	path := os.Getenv(childVariable)
	if path == "" {
		os.Exit(m.Run())
	}
	l, err := Acquire(path, func(notice string) { fmt.Println(notice) })
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println("locked, flock", l.flock != nil)
	_, _ = io.Copy(io.Discard, os.Stdin) // any end of the input will do
}

// startChild returns a child and its first line. Its flock fails with errno unless that is 0.
func startChild(t *testing.T, path string, errno syscall.Errno) (*exec.Cmd, string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), os.Args[0])
	cmd.Env = append(os.Environ(), childVariable+"="+path)
	_, err := cmd.StdinPipe()
	must(t, err)
	out, err := cmd.StdoutPipe()
	must(t, err)
	if errno == 0 {
		must(t, cmd.Start())
	} else {
		must(t, noflock.Start(cmd, errno))
	}
	t.Cleanup(func() { _ = cmd.Wait() }) // the test's context has killed it
	line, err := bufio.NewReader(out).ReadString('\n')
	must(t, err)
	return cmd, strings.TrimSpace(line)
}

// signalAndWait returns once the signal has taken effect. A killed child stays a zombie.
func signalAndWait(t *testing.T, cmd *exec.Cmd, signal syscall.Signal, effect int) {
	t.Helper()
	must(t, cmd.Process.Signal(signal))
	var info unix.Siginfo
	must(t, unix.Waitid(unix.P_PID, cmd.Process.Pid, &info, effect|unix.WNOWAIT, nil))
}

func TestProcessesExcludeEachOtherAndResumeAtOnceAfterAKill(t *testing.T) {
	errnos := []syscall.Errno{0, syscall.ENOSYS, syscall.ENOLCK, syscall.EOPNOTSUPP}
	for _, first := range errnos {
		for _, second := range errnos[:2] {
			t.Run(fmt.Sprintf("%d then %d", first, second), func(t *testing.T) {
				path := lockPath(t)
				holder, line := startChild(t, path, first)
				if line != fmt.Sprint("locked, flock ", first == 0) {
					t.Fatalf("the first said %q", line)
				}
				signalAndWait(t, holder, syscall.SIGSTOP, unix.WSTOPPED)
				_, line = startChild(t, path, second)
				if !strings.Contains(line, fmt.Sprintf("held by process %d ", holder.Process.Pid)) {
					t.Fatalf("the second said %q", line)
				}
				signalAndWait(t, holder, syscall.SIGKILL, unix.WEXITED)
				_, line = startChild(t, path, second)
				if !strings.HasPrefix(line, "locked") {
					t.Fatalf("after the kill, the next said %q", line)
				}
			})
		}
	}
}

func TestAnotherFailureOfFlockIsReported(t *testing.T) {
	if _, line := startChild(t, lockPath(t), syscall.EIO); line != syscall.EIO.Error() {
		t.Errorf("got %q", line)
	}
}

func TestTheLockFileFollowsTheUmask(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o002))
	fresh, private := lockPath(t), lockPath(t)
	must(t, os.WriteFile(private, nil, 0o600))
	for _, path := range []string{fresh, private} {
		mustAcquire(t, path, patient)
		info, err := os.Stat(path)
		must(t, err)
		if info.Mode() != 0o664 {
			t.Errorf("%s has mode %v", path, info.Mode())
		}
	}
}

// acquireUnprivileged takes and releases the lock on a thread that file modes bind, even as root.
func acquireUnprivileged(path string) error {
	result := make(chan error)
	go func() {
		runtime.LockOSThread() // the thread ends with the goroutine
		var none [2]unix.CapUserData
		err := unix.Capset(&unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, &none[0])
		if err != nil {
			result <- err
			return
		}
		l, err := Acquire(path, nil)
		if err == nil {
			err = l.Release()
		}
		result <- err
	}()
	return <-result
}

func TestAColleaguesLockFile(t *testing.T) {
	readable, private := lockPath(t), lockPath(t)
	must(t, errors.Join(os.WriteFile(readable, nil, 0o444), os.WriteFile(private, nil, 0)))
	must(t, acquireUnprivileged(readable))
	err := acquireUnprivileged(private)
	if err == nil || !strings.Contains(err.Error(), "then remove "+private) {
		t.Fatalf("got %v", err)
	}
	must(t, os.Remove(private))
	must(t, acquireUnprivileged(private))
}
