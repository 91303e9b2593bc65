package coordinator

import (
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"testing"

	"github.com/nullswarm/nullswarm/protocol"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// openSole opens a sole voter, and waits until it has applied its log.
func openSoleVoter(t *testing.T, dir string) (*Coordinator, error) {
	c, err := Open(Options{Dir: dir, Log: slog.New(slog.DiscardHandler)})
	if err == nil {
		<-c.raft.LeaderCh()
		must(t, await(t.Context(), c.raft.Barrier(0)))
	}
	return c, err
}

// compactedLog returns a folder with three studies and two snapshots. The first study is
// in both snapshots but not in the log. The second is in the later snapshot and in the
// log. The third is only in the log.
func compactedLog(t *testing.T) (dir string, snapshots []string) {
	dir = t.TempDir()
	c, err := openSoleVoter(t, dir)
	must(t, err)
	var first uint64
	for _, name := range []string{"s", "t", "u"} {
		_, err := c.propose(t.Context(), &command{Submit: &protocol.Submit{Study: id(name)}})
		must(t, err)
		if name == "s" {
			first = c.raft.LastIndex()
		}
		if name != "u" {
			must(t, c.raft.Snapshot().Error())
		}
	}
	must(t, errors.Join(c.log.DeleteRange(1, first), c.Close()))
	entries, err := os.ReadDir(filepath.Join(dir, "snapshots"))
	must(t, err)
	for _, entry := range entries {
		snapshots = append(snapshots, filepath.Join("snapshots", entry.Name()))
	}
	return dir, snapshots
}

func TestDamagedSnapshotsAreRefusedUnlessTheLogCoversThem(t *testing.T) {
	intact, snapshots := compactedLog(t)
	older, newer := snapshots[0], snapshots[1]
	for name, test := range map[string]struct {
		truncated, removed []string
		opens              bool
	}{
		"no damage":           {opens: true},
		"later snapshot":      {truncated: []string{newer + "/state.bin"}, opens: true},
		"both snapshots":      {truncated: []string{newer + "/state.bin", older + "/state.bin"}},
		"both metadata files": {truncated: []string{newer + "/meta.json", older + "/meta.json"}},
		"snapshots removed":   {removed: []string{newer, older}},
		"log removed":         {removed: []string{"raft.db"}},
	} {
		dir := t.TempDir()
		must(t, os.CopyFS(dir, os.DirFS(intact)))
		for _, path := range test.truncated {
			must(t, os.Truncate(filepath.Join(dir, path), 3))
		}
		for _, path := range test.removed {
			must(t, os.RemoveAll(filepath.Join(dir, path)))
		}
		c, err := openSoleVoter(t, dir)
		if !test.opens {
			if !errors.Is(err, ErrDamaged) {
				t.Errorf("%s: %v", name, err)
			}
			continue
		}
		must(t, err)
		if studies := c.Gauges().Studies; studies != 3 {
			t.Errorf("%s: %d studies", name, studies)
		}
		must(t, c.Close())
	}
}

// testdata/version1/raft.db is the log of a local run of the first release, which was
// killed while its only study was running.
func TestVersion1LogOpens(t *testing.T) {
	dir := t.TempDir()
	data, err := os.ReadFile("testdata/version1/raft.db")
	must(t, err)
	must(t, os.WriteFile(filepath.Join(dir, "raft.db"), data, 0o600))
	c, err := openSoleVoter(t, dir)
	must(t, err)
	if g := c.Gauges(); g.Studies != 1 || g.Commits == 0 || g.Leases+g.Waiting != 2 {
		t.Errorf("got %+v", g)
	}
	must(t, c.Close())
}

func TestRecoveryKeepsTheStudiesAndSkipsRevisions(t *testing.T) {
	dir, _ := compactedLog(t)
	must(t, Recover(Options{Dir: dir, Log: slog.New(slog.DiscardHandler)}))
	c, err := openSoleVoter(t, dir)
	must(t, err)
	c.fsm.read(func(s *state) {
		if len(s.studies) != 3 || s.Revision < 1<<32 {
			t.Errorf("%d studies, at revision %d", len(s.studies), s.Revision)
		}
	})
	must(t, c.Close())
}
