//go:build unix && !linux && !freebsd

package program

import "syscall"

// These systems have no parent-death signal. An orphan sees its pipes close.
func dieWithParent(*syscall.SysProcAttr) {}
