//go:build unix

package program

import (
	"os/exec"
	"syscall"
)

// startFamily starts cmd, and returns a function that kills whatever is left of
// it and its descendants. A process group of their own also keeps Ctrl-C from
// reaching them, where it would look like a crash.
func startFamily(cmd *exec.Cmd) (kill func(), err error) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
	kill = func() { _ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) } // fails if none is left
	cmd.Cancel = func() error {
		kill()
		return nil
	}
	return kill, cmd.Start()
}
