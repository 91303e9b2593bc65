package dirlock

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"strings"
	"syscall"
)

// identify fills in what it can. Where /proc is missing, other processes only wait longer.
func (o *owner) identify(lockPath string) {
	boot, _ := os.ReadFile("/proc/sys/kernel/random/boot_id")
	o.Kernel = strings.TrimSpace(string(boot))
	o.PIDSpace, _ = os.Readlink("/proc/self/ns/pid")
	o.Started, _ = readProcess(o.PID)
	var stat syscall.Stat_t
	if syscall.Stat(lockPath, &stat) == nil {
		o.File = fmt.Sprintf("%d:%d", stat.Dev, stat.Ino)
	}
}

func (o owner) processState() state {
	if errors.Is(syscall.Kill(o.PID, 0), syscall.ESRCH) {
		return ended
	}
	started, zombie := readProcess(o.PID)
	switch {
	case started == "" || started != o.Started:
		return unknown
	case zombie:
		return ended
	}
	return running
}

// readProcess returns a process's start time, or "" if that is hidden, and whether the process
// has ended and only waits for its parent. The fields are those of proc_pid_stat(5).
func readProcess(pid int) (started string, zombie bool) {
	const stateField, threadsField, startField = 0, 17, 19 // counted from after the name
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
	if err != nil || len(fields) <= startField {
		return "", false
	}
	return fields[startField], fields[stateField] == "Z" && fields[threadsField] == "1"
}
