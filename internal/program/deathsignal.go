//go:build linux || freebsd

package program

import "syscall"

// setParentDeathSignal makes the system kill the child when its parent dies.
func setParentDeathSignal(attr *syscall.SysProcAttr) { attr.Pdeathsig = syscall.SIGKILL }
