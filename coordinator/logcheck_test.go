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
func openSole(t *testing.T, dir string) (*Coordinator, error) {
	c, err := Open(Options{Dir: dir, Log: slog.New(slog.DiscardHandler)})
	if err == nil {
		<-c.raft.LeaderCh()
		must(t, await(t.Context(), c.raft.Barrier(0)))
	}
	return c, err
}

// compacted returns a folder with three studies. The first is only in two snapshots,
// the second in the later one and in the log, and the third only in the log.
func compacted(t *testing.T) (dir string, snapshots []string) {
	dir = t.TempDir()
	c, err := openSole(t, dir)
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
	sound, snapshots := compacted(t)
	older, newer := snapshots[0], snapshots[1]
	for name, test := range map[string]struct {
		emptied, removed []string
		opens            bool
	}{
		"nothing":           {opens: true},
		"the later one":     {emptied: []string{newer + "/state.bin"}, opens: true},
		"both":              {emptied: []string{newer + "/state.bin", older + "/state.bin"}},
		"both descriptions": {emptied: []string{newer + "/meta.json", older + "/meta.json"}},
		"both are gone":     {removed: []string{newer, older}},
		"the log is gone":   {removed: []string{"raft.db"}},
	} {
		dir := t.TempDir()
		must(t, os.CopyFS(dir, os.DirFS(sound)))
		for _, path := range test.emptied {
			must(t, os.Truncate(filepath.Join(dir, path), 3))
		}
		for _, path := range test.removed {
			must(t, os.RemoveAll(filepath.Join(dir, path)))
		}
		c, err := openSole(t, dir)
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
// killed amid its one study.
func TestALogOfVersion1Opens(t *testing.T) {
	dir := t.TempDir()
	data, err := os.ReadFile("testdata/version1/raft.db")
	must(t, err)
	must(t, os.WriteFile(filepath.Join(dir, "raft.db"), data, 0o600))
	c, err := openSole(t, dir)
	must(t, err)
	if g := c.Gauges(); g.Studies != 1 || g.Commits == 0 || g.Leases+g.Waiting != 2 {
		t.Errorf("got %+v", g)
	}
	must(t, c.Close())
}

func TestRecoveryKeepsTheStudiesAndSkipsRevisions(t *testing.T) {
	dir, _ := compacted(t)
	must(t, Recover(Options{Dir: dir, Log: slog.New(slog.DiscardHandler)}))
	c, err := openSole(t, dir)
	must(t, err)
	c.fsm.read(func(s *state) {
		if len(s.studies) != 3 || s.Revision < 1<<32 {
			t.Errorf("%d studies, at revision %d", len(s.studies), s.Revision)
		}
	})
	must(t, c.Close())
}
