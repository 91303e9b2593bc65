//go:build unix

package program

import (
	"os/exec"
	"syscall"
)

// startProcessGroup starts cmd, and returns a function that kills it and any of its
// descendants that are still running. Having their own process group also keeps Ctrl-C
// from reaching them, which would look like a crash.
func startProcessGroup(cmd *exec.Cmd) (kill func(), err error) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	setParentDeathSignal(cmd.SysProcAttr)
	kill = func() { _ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) } // fails if none is left
	cmd.Cancel = func() error {
		kill()
		return nil
	}
	return kill, cmd.Start()
}
