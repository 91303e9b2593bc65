package machine

import (
	"errors"
	"math"
	"path/filepath"
	"slices"
)

// FreeDisk returns the bytes that may still be written at path, which need not
// exist yet. If that cannot be told, it returns the largest number.
func FreeDisk(path string) int64 {
	for {
		if free, err := freeDisk(path); err == nil {
			return int64(min(free, math.MaxInt64))
		}
		if path == filepath.Dir(path) {
			return math.MaxInt64
		}
		path = filepath.Dir(path)
	}
}

// DiskFull reports whether a failure to write in dir is caused by a full disk or quota.
// NATS passes on its errors as text, so the disk itself is asked too.
func DiskFull(err error, dir string) bool {
	const oneWrite = 1 << 20
	is := func(target error) bool { return errors.Is(err, target) }
	return slices.ContainsFunc(diskFullErrors, is) || FreeDisk(dir) < oneWrite
}
