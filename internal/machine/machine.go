// Package machine tells how much memory and disk space there is.
package machine

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"

	"github.com/pbnjay/memory"
)

// Memory returns the bytes of memory in the machine, or the limit of the
// process's container or batch job if that is less.
func Memory() int64 {
	total := int64(memory.TotalMemory())
	if total == 0 {
		total = 4 << 30
	}
	files := []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}
	groups, _ := os.ReadFile("/proc/self/cgroup") // Linux alone has it
	if _, group, ok := strings.Cut(string(groups), "0::"); ok {
		for group = strings.TrimSpace(group); len(group) > 1; group = filepath.Dir(group) {
			files = append(files, filepath.Join("/sys/fs/cgroup", group, "memory.max"))
		}
	}
	for _, file := range files {
		text, _ := os.ReadFile(file)
		if limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
			total = min(total, limit)
		}
	}
	return total
}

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
