//go:build unix

package machine

import "golang.org/x/sys/unix"

var diskFullErrors = []error{unix.ENOSPC, unix.EDQUOT}

func freeDisk(path string) (uint64, error) {
	var stat unix.Statfs_t
	err := unix.Statfs(path, &stat)
	//nolint:unconvert // The types differ between systems.
	return uint64(stat.Bavail) * uint64(stat.Bsize), err
}
