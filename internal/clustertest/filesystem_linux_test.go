package clustertest

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/nullswarm/nullswarm/internal/dirlock/noflock"
)

func startWithoutFlock(t *testing.T, args ...string) *process {
	t.Helper()
	launch := func(cmd *exec.Cmd) error { return noflock.Start(cmd, syscall.ENOSYS) }
	return startWith(t, launch, binary, args...)
}

// Login nodes and compute nodes often mount one file system with different options.
func TestARunResumesWithAndWithoutFlock(t *testing.T) {
	t.Parallel()
	type launcher = func(*testing.T, ...string) *process
	for name, launchers := range map[string][2]launcher{
		"never":    {startWithoutFlock, startWithoutFlock},
		"at first": {start, startWithoutFlock},
		"later":    {startWithoutFlock, start},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			r := interruptRun(t, dir, launchers[0])
			output := launchers[1](t, r.args(dir)...).awaitResult()
			if strings.Contains(output, "done again") {
				t.Errorf("the working store was lost:\n%s", output)
			}
			r.mustMatchLocal(t, dir)
		})
	}
}

func TestACoordinatorWithoutFlock(t *testing.T) {
	t.Parallel()
	c := initCluster(t, 1)
	r := newRequest(40)
	args := []string{"coordinator", "--config", c.configFile(coordinatorName(0))}
	first := startWithoutFlock(t, args...)
	first.awaitOutput("leading")
	dir := c.leaveUncollected(r)
	mustContain(t, startWithoutFlock(t, args...).awaitExit(2), "in use by another coordinator")
	first.kill()
	startWithoutFlock(t, args...)
	mustContain(t, c.client("fetch", dir).awaitResult(), "the whole study")
	r.mustMatchLocal(t, dir)
}

func TestAColleagueResumesARunInASharedFolder(t *testing.T) {
	if os.Getuid() != 0 {
		t.Skip("needs root to act as two users")
	}
	t.Parallel()
	asUser := func(user uint32) func(*testing.T, ...string) *process {
		return func(t *testing.T, args ...string) *process {
			launch := func(cmd *exec.Cmd) error {
				credential := &syscall.Credential{Uid: user, Gid: 60000}
				cmd.SysProcAttr = &syscall.SysProcAttr{Credential: credential}
				return cmd.Start()
			}
			shell := []string{"-c", `umask 002 && exec "$@"`, "sh", binary}
			return startWith(t, launch, "sh", append(shell, args...)...)
		}
	}
	must(t, os.Chmod(scratch, 0o755))
	shared := filepath.Join(scratch, "shared")
	must(t, os.MkdirAll(shared, 0o777))
	must(t, os.Chmod(shared, 0o777))
	dir, err := os.MkdirTemp(shared, "")
	must(t, err)
	must(t, os.Chmod(dir, 0o777))

	r := interruptRun(t, dir, asUser(60001))
	mustContain(t, asUser(60002)(t, r.args(dir)...).awaitResult(), "only its owner can remove it")
	r.mustMatchLocal(t, dir)
}
