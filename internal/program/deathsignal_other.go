//go:build unix && !linux && !freebsd

package program

import "syscall"

// setParentDeathSignal does nothing, because these systems have no parent-death
// signal. An orphaned program sees its pipes close instead.
func setParentDeathSignal(*syscall.SysProcAttr) {}
