package clustertest

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

// A batch system sets the limit on a job's cgroup, and runs the process in a child of that cgroup.
func TestAWorkerFollowsTheLimitOfCgroupV1(t *testing.T) {
	groups, err := os.ReadFile("/proc/self/cgroup")
	must(t, err)
	own := regexp.MustCompile(`(?m)^\d+:memory:(.*)$`).FindSubmatch(groups)
	if own == nil {
		t.Skip("this machine's memory controller does not use cgroup v1")
	}
	name := fmt.Sprint("clustertest-", os.Getpid())
	job := filepath.Join("/sys/fs/cgroup/memory", string(own[1]), name)
	step := filepath.Join(job, "step")
	if err := os.MkdirAll(step, 0o755); err != nil {
		t.Skipf("needs permission to create a cgroup: %v", err)
	}
	t.Cleanup(func() {
		must(t, os.Remove(step))
		must(t, os.Remove(job))
	})
	const limit = 500 << 20
	limitFile := filepath.Join(job, "memory.limit_in_bytes")
	must(t, os.WriteFile(limitFile, fmt.Append(nil, limit), 0o644))

	c := startCluster(t, 1)
	startProgram(t, "sh", "-c", `echo $$ > "$0/cgroup.procs" && exec "$@"`, step,
		binary, "worker", "--config", c.configFile("worker"))
	eventually(t, "the worker", func() bool { return len(c.status().Workers) > 0 })
	if got := c.status().Workers[0].Memory; got != limit/5*4 {
		t.Errorf("the worker offers %d bytes", got)
	}
}
