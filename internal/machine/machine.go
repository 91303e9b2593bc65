// Package machine tells how much memory and disk space there is.
package machine

import (
	"errors"
	"math"
	"path/filepath"
	"strings"
	"syscall"
)

// FreeDisk returns the bytes that may still be written at path, which need not
// exist yet. If that cannot be told, it returns the largest number.
func FreeDisk(path string) int64 {
	for path, _ = filepath.Abs(path); ; path = filepath.Dir(path) {
		if free, err := freeDisk(path); err == nil {
			return int64(min(free, math.MaxInt64))
		}
		if path == filepath.Dir(path) {
			return math.MaxInt64
		}
	}
}

// DiskFull reports whether err comes of a full disk or quota. It reads the text,
// which is all that NATS and Bolt pass on.
func DiskFull(err error) bool {
	return errors.Is(err, syscall.ENOSPC) || strings.Contains(err.Error(), syscall.ENOSPC.Error()) || strings.Contains(err.Error(), "quota exceeded")
}
