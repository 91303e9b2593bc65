package results

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/nullswarm/nullswarm/internal/dirlock"
	"github.com/nullswarm/nullswarm/internal/usage"
	"github.com/nullswarm/nullswarm/protocol"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func lockedFolder(t *testing.T) *Folder {
	t.Helper()
	f := &Folder{Dir: t.TempDir()}
	must(t, f.Lock())
	t.Cleanup(f.Unlock)
	return f
}

// takeOver removes f's claim on its lock, as a writer on another machine does when the holder
// seems frozen.
func takeOver(t *testing.T, f *Folder) {
	t.Helper()
	claims, err := filepath.Glob(filepath.Join(f.Dir, lockFile+".*"))
	if err != nil || len(claims) != 1 {
		t.Fatalf("claims: %v, %v", claims, err)
	}
	must(t, os.Remove(claims[0]))
}

func TestALockedFolderIsEmptyButInUse(t *testing.T) {
	second, err := OpenOrEmpty(lockedFolder(t).Dir)
	must(t, err)
	err = second.Lock()
	if !errors.Is(err, dirlock.ErrHeld) || !errors.Is(err, usage.Err) {
		t.Errorf("got %v", err)
	}
}

func TestAWriterThatLostTheLockWritesNothing(t *testing.T) {
	f := lockedFolder(t)
	m := &Manifest{Jobs: make([]Job, 1)}
	m.Jobs[0].ID = "a"
	m.Jobs[0].Chains = 1
	ensembles, err := f.EnsemblesOf(m)
	must(t, err)
	e := ensembles[0]
	e.Survey = &protocol.Survey{}
	segment := &protocol.Segment{Hashes: []uint64{1}, Accepted: []int64{1}, Moved: []int64{1}}
	must(t, e.Append(0, segment))

	takeOver(t, f)
	for name, err := range map[string]error{
		"Append":         e.Append(0, segment),
		"Commit":         e.Commit(),
		"SaveCheckpoint": e.SaveCheckpoint(0, &Checkpoint{}),
		"Save":           f.Save(m),
		"SaveInput":      f.SaveInput([]byte("input")),
	} {
		if err == nil {
			t.Errorf("%s succeeded without the lock", name)
		}
	}
	draws, err := os.ReadFile(e.path(drawsFile))
	if err != nil || len(draws) != e.recordSize() {
		t.Errorf("%s has %d bytes: %v", drawsFile, len(draws), err)
	}
}

func TestAWriterThatLostTheLockMidwayKeepsTheNewHoldersFile(t *testing.T) {
	f := lockedFolder(t)
	path := filepath.Join(f.Dir, "summary.tsv")
	err := f.Replace("summary.tsv", func(w io.Writer) error {
		takeOver(t, f)
		must(t, (&Folder{}).writeFile(path, []byte("new")))
		_, err := io.WriteString(w, "stale")
		return err
	})
	content, readErr := os.ReadFile(path)
	if err == nil || string(content) != "new" {
		t.Errorf("got %v, and the file holds %q (%v)", err, content, readErr)
	}
}
