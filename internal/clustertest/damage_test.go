package clustertest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nullswarm/nullswarm/internal/dirlock"
)

// logDamage lists what a disk, a power cut or a copy may do to a file.
var logDamage = map[string]func([]byte) []byte{
	"emptied":     func([]byte) []byte { return nil },
	"cut short":   func(data []byte) []byte { return data[:12<<10] },
	"zeroed":      func(data []byte) []byte { return make([]byte, len(data)) },
	"zeroed tail": func(data []byte) []byte { return append(data[:8<<10], make([]byte, len(data)-8<<10)...) },
	"altered": func(data []byte) []byte {
		return []byte(strings.ReplaceAll(string(data), "hamming", "humming"))
	},
}

func alter(t *testing.T, path string, change func([]byte) []byte) {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	must(t, os.WriteFile(path, change(data), 0o600))
}

func TestADamagedLogStopsTheCoordinatorWithTheRemedy(t *testing.T) {
	c := startCluster(t, 1)
	c.leaveUncollected(samples(40))
	c.killAll()
	path := filepath.Join(c.data(0), "raft", "raft.db")
	sound, err := os.ReadFile(path)
	must(t, err)
	for _, damage := range logDamage {
		alter(t, path, damage)
		output := c.as(coordinatorName(0), "coordinator").exits(1)
		contains(t, output, "coordinator-1 cannot go on: the Raft log is damaged")
		contains(t, output, "repeat each `nullswarm run`")
		must(t, os.WriteFile(path, sound, 0o600))
	}
	must(t, os.Remove(path))
	contains(t, c.as(coordinatorName(0), "coordinator").exits(1), "the Raft log is missing")

	must(t, os.WriteFile(path, sound, 0o600))
	c.startAll()
	c.awaitSamples(39)
}

// interrupted returns a folder with a killed local run, which has more to do.
func interrupted(t *testing.T, dir string, launch func(*testing.T, ...string) *process) request {
	t.Helper()
	r := samples(1200) // twice what the store holds, so the run must wait for sweeps
	run := launch(t, r.args(dir, "--store-limit", "1MiB", "--workers", "1")...)
	eventually(t, "a collected sample", func() bool {
		states, err := filepath.Glob(filepath.Join(dir, "jobs", "*", "state.bin"))
		must(t, err)
		return len(states) > 0 && heldIn(t, dir) > 0
	})
	run.kill()
	return r
}

func TestADamagedLocalLogIsRebuiltWhateverTheFolderIsCalled(t *testing.T) {
	t.Parallel()
	killed := filepath.Join(t.TempDir(), "killed")
	r := interrupted(t, killed, start)
	var dirs []string
	for name, damage := range logDamage {
		dir := filepath.Join(t.TempDir(), name+", no space left on device")
		copyFolder(t, dir, killed)
		alter(t, filepath.Join(dir, ".store", "raft", "raft.db"), damage)
		contains(t, start(t, r.args(dir)...).finishes(), "the Raft log is damaged")
		dirs = append(dirs, dir)
	}
	r.matches(t, dirs...)
}

func TestALocalStoreThatCannotBeReadIsKept(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	r := interrupted(t, dir, start)
	// A link to itself makes the log unreadable for anybody, and says nothing of its content.
	path := filepath.Join(dir, ".store", "raft", "raft.db")
	must(t, os.Rename(path, path+".kept"))
	if os.Symlink("raft.db", path) != nil {
		t.Skip("it takes symbolic links")
	}
	contains(t, start(t, r.args(dir)...).exits(1), "raft.db")
	must(t, os.Rename(path+".kept", path))
	start(t, r.args(dir)...).finishes()
	r.matches(t, dir)
}

func TestADamagedLocalStreamCostsOnlyTime(t *testing.T) {
	t.Parallel()
	killed := filepath.Join(t.TempDir(), "killed")
	r := interrupted(t, killed, start)
	var dirs []string
	for _, pattern := range []string{"meta.*", "msgs/*"} {
		dir := filepath.Join(t.TempDir(), "copy")
		copyFolder(t, dir, killed)
		paths, err := filepath.Glob(filepath.Join(dir, ".store", "jetstream", "*", "streams", "*", pattern))
		if err != nil || len(paths) == 0 {
			t.Fatalf("the store has no %s: %v", pattern, err)
		}
		for _, path := range paths {
			alter(t, path, logDamage["zeroed"])
		}
		start(t, r.args(dir)...).finishes()
		dirs = append(dirs, dir)
	}
	r.matches(t, dirs...)
}

// copyFolder leaves out the claims of the lock, which a copy would have to wait out.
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
