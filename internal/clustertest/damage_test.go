package clustertest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nullswarm/nullswarm/internal/dirlock"
)

// logDamage lists the ways in which a bad disk, a power cut or a failed copy can damage a file.
var logDamage = map[string]func([]byte) []byte{
	"emptied":   func([]byte) []byte { return nil },
	"cut short": func(data []byte) []byte { return data[:12<<10] },
	"zeroed":    func(data []byte) []byte { return make([]byte, len(data)) },
	"zeroed tail": func(data []byte) []byte {
		return append(data[:8<<10], make([]byte, len(data)-8<<10)...)
	},
	"altered": func(data []byte) []byte {
		return []byte(strings.ReplaceAll(string(data), "hamming", "humming"))
	},
}

func modifyFile(t *testing.T, path string, change func([]byte) []byte) {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	must(t, os.WriteFile(path, change(data), 0o600))
}

func TestADamagedLogStopsTheCoordinatorWithTheRemedy(t *testing.T) {
	c := startCluster(t, 1)
	c.leaveUncollected(newRequest(40))
	c.killAll()
	path := filepath.Join(c.dataDir(0), "raft", "raft.db")
	intact, err := os.ReadFile(path)
	must(t, err)
	for _, damage := range logDamage {
		modifyFile(t, path, damage)
		output := c.startAs(coordinatorName(0), "coordinator").awaitExit(1)
		mustContain(t, output, "coordinator-1 cannot go on: the Raft log is damaged")
		mustContain(t, output, "repeat each `nullswarm run`")
		must(t, os.WriteFile(path, intact, 0o600))
	}
	must(t, os.Remove(path))
	output := c.startAs(coordinatorName(0), "coordinator").awaitExit(1)
	mustContain(t, output, "the Raft log is missing")

	must(t, os.WriteFile(path, intact, 0o600))
	c.startAll()
	c.awaitSamples(39)
}

// interruptRun starts a local run in dir and kills it before it finishes.
// It returns the run's request.
func interruptRun(t *testing.T, dir string, launch func(*testing.T, ...string) *process) request {
	t.Helper()
	r := newRequest(1200) // twice what the store holds, so the run must wait for sweeps
	run := launch(t, r.args(dir, "--store-limit", "1MiB", "--workers", "1")...)
	eventually(t, "a collected sample", func() bool {
		states, err := filepath.Glob(filepath.Join(dir, "jobs", "*", "state.bin"))
		must(t, err)
		return len(states) > 0 && countSamples(t, dir) > 0
	})
	run.kill()
	return r
}

func TestADamagedLocalLogIsRebuiltWhateverTheFolderIsCalled(t *testing.T) {
	t.Parallel()
	killed := filepath.Join(t.TempDir(), "killed")
	r := interruptRun(t, killed, start)
	var dirs []string
	for name, damage := range logDamage {
		dir := filepath.Join(t.TempDir(), name+", no space left on device")
		copyFolder(t, dir, killed)
		modifyFile(t, filepath.Join(dir, ".store", "raft", "raft.db"), damage)
		mustContain(t, start(t, r.args(dir)...).awaitResult(), "the Raft log is damaged")
		dirs = append(dirs, dir)
	}
	r.mustMatchLocal(t, dirs...)
}

func TestALocalStoreThatCannotBeReadIsKept(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	r := interruptRun(t, dir, start)
	// A link to itself makes the log unreadable even for root, but not damaged.
	path := filepath.Join(dir, ".store", "raft", "raft.db")
	must(t, os.Rename(path, path+".kept"))
	if os.Symlink("raft.db", path) != nil {
		t.Skip("needs symbolic links")
	}
	mustContain(t, start(t, r.args(dir)...).awaitExit(1), "raft.db")
	must(t, os.Rename(path+".kept", path))
	start(t, r.args(dir)...).awaitResult()
	r.mustMatchLocal(t, dir)
}

func TestADamagedLocalStreamDoesNotChangeTheResult(t *testing.T) {
	t.Parallel()
	killed := filepath.Join(t.TempDir(), "killed")
	r := interruptRun(t, killed, start)
	var dirs []string
	for _, pattern := range []string{"meta.*", "msgs/*"} {
		dir := filepath.Join(t.TempDir(), "copy")
		copyFolder(t, dir, killed)
		streams := filepath.Join(dir, ".store", "jetstream", "*", "streams", "*")
		paths, err := filepath.Glob(filepath.Join(streams, pattern))
		if err != nil || len(paths) == 0 {
			t.Fatalf("the store has no %s: %v", pattern, err)
		}
		for _, path := range paths {
			modifyFile(t, path, logDamage["zeroed"])
		}
		start(t, r.args(dir)...).awaitResult()
		dirs = append(dirs, dir)
	}
	r.mustMatchLocal(t, dirs...)
}

// copyFolder copies a results folder without its lock files.
// With them, a run in the copy would have to wait for the lock to expire.
func copyFolder(t *testing.T, to, from string) {
	t.Helper()
	must(t, os.CopyFS(to, os.DirFS(from)))
	entries, err := os.ReadDir(to)
	must(t, err)
	for _, entry := range entries {
		if dirlock.IsLockFile(".nullswarm.lock", entry.Name()) {
			must(t, os.Remove(filepath.Join(to, entry.Name())))
		}
	}
}
