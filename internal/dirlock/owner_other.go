//go:build !linux

package dirlock

import (
	"errors"
	"os"
	"syscall"
)

// identify knows the machine by its name alone.
func (o *owner) identify(string) { o.Kernel, o.PIDSpace = o.Host, o.Host }

// processState never says running, as it cannot tell a process from a later one with its PID.
func (o owner) processState() state {
	process, err := os.FindProcess(o.PID)
	if err != nil {
		return unknown
	}
	defer process.Release()
	if errors.Is(process.Signal(syscall.Signal(0)), os.ErrProcessDone) {
		return ended
	}
	return unknown
}
