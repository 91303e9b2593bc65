package noflock

import (
	"fmt"
	"os/exec"
	"runtime"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Start is like cmd.Start, but every flock call of the child and of its descendants fails
// with errno. The calling process is not affected. cmd must not set Pdeathsig, because the
// thread that starts it ends at once.
func Start(cmd *exec.Cmd, errno syscall.Errno) error {
	result := make(chan error)
	go func() {
		// A filter cannot be removed. The thread stays locked, so it ends with this goroutine.
		runtime.LockOSThread()
		err := filterThread(errno)
		if err == nil {
			err = cmd.Start()
		}
		result <- err
	}()
	return <-result
}

// filterThread installs a seccomp filter, which the thread's children inherit.
func filterThread(errno syscall.Errno) error {
	filter := []unix.SockFilter{
		{Code: unix.BPF_LD | unix.BPF_W | unix.BPF_ABS, K: 0}, // the number of the call
		{Code: unix.BPF_JMP | unix.BPF_JEQ | unix.BPF_K, K: unix.SYS_FLOCK, Jf: 1},
		{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_ERRNO | uint32(errno)},
		{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_ALLOW},
	}
	program := unix.SockFprog{Len: uint16(len(filter)), Filter: &filter[0]}
	if err := unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0); err != nil {
		return fmt.Errorf("preparing for a seccomp filter: %w", err)
	}
	_, _, failure := unix.Syscall(unix.SYS_PRCTL, unix.PR_SET_SECCOMP, unix.SECCOMP_MODE_FILTER,
		uintptr(unsafe.Pointer(&program)))
	if failure != 0 {
		return fmt.Errorf("installing a seccomp filter: %w", failure)
	}
	return nil
}
