package clustertest

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/internal/client"
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/protocol"
)

func TestFullStorePausesAndDropsNothing(t *testing.T) {
	c, r := startCluster(t, 3, "--store-limit", "1MiB"), samples(1600)
	ctx := bounded(t)
	c.startWorker()
	dir, id := c.detach(r)
	held := c.awaitHindrance("The store is full").Progress.Samples

	c.client("pause", id).exits(0)
	held = max(held, c.awaitPhase(protocol.PhasePaused).Progress.Samples)
	contains(t, c.client("fetch", dir).finishes(), "part of the study")
	if got := heldIn(t, dir); got != held || held == 0 || held == 1600 {
		t.Fatalf("fetched %d samples of the %d that were committed", got, held)
	}
	c.client("resume", id).exits(0)
	c.client("fetch", dir, "--release").finishes()
	c.awaitSamples(held)

	// Not a byte is free when the client comes to collect.
	c.awaitHindrance("The store is full")
	for i, size := 0, 1<<16; size > 0; i++ {
		if _, err := c.conn.Put(ctx, protocol.InputRef(id, fmt.Sprint(i), 0).Name, make([]byte, size)); err != nil {
			contains(t, err.Error(), bus.ErrFull.Error())
			size /= 16
		}
	}
	c.client(r.args(dir)...).finishes()
	r.matches(t, dir)
	stored, err := filepath.Glob(filepath.Join(dir, "jobs", "*", "samples.bin"))
	must(t, err)
	if info, err := os.Stat(stored[0]); err != nil || info.Size() < 2<<20 {
		t.Errorf("the ensemble is not twice the size of the store: %v, %v", info, err)
	}
}

func TestLoweringTheLimitDropsNothing(t *testing.T) {
	c, r := startCluster(t, 1), samples(1000)
	dir := c.leaveUncollected(r)
	c.coordinators[0].kill()
	c.startCoordinator(0, "--store-limit", "1MiB")
	eventually(t, "a sweep of more than the limit", func() bool { return c.status().StoreBytes > 1<<20 })
	contains(t, c.client("fetch", dir).finishes(), "the whole study")
}

func TestDamagedDataIsComputedAgain(t *testing.T) {
	c, r := startCluster(t, 1), samples(40)
	store := c.dialWith(c.coordinatorAccess(), protocol.RoleCoordinator)
	spoil := func(names []string) {
		for _, name := range names {
			_, err := store.Put(bounded(t), name, []byte("rubbish"))
			must(t, err)
		}
	}
	dir, _ := c.detach(r)
	spoil(c.blobs(store, protocol.InputPrefix))
	c.startWorker()
	contains(t, c.awaitPhase(protocol.PhaseFailed).Jobs[0].Failure, "its input is damaged")

	c.client(r.args(dir, "--detach")...).exits(0)
	c.awaitPhase(protocol.PhaseDone)
	spoil(append(c.blobs(store, ".segment")[:2], c.blobs(store, ".checkpoint")...))
	c.client(r.args(dir)...).finishes()
	contains(t, c.coordinators[0].output(), "a damaged segment will be computed again")
	r.matches(t, dir)
}

func TestSweepingKeepsOnlyWhatIsNeeded(t *testing.T) {
	c := startCluster(t, 1)
	store := c.dialWith(c.coordinatorAccess(), protocol.RoleCoordinator)
	c.startWorker()
	dir, id := c.detach(append(slices.Clone(endless), "--chains", "1"))
	eventually(t, "four checkpoints", func() bool { return c.metric(0, "commits_total") >= 5 })
	c.client("pause", id).exits(0)
	study := c.awaitPhase(protocol.PhasePaused)
	orphan := protocol.Output{Task: protocol.Task{Study: id, Job: study.Jobs[0].ID}, Epoch: 999, Sequence: 1, Kind: "segment"}.Name()
	_, err := store.Put(bounded(t), orphan, []byte("never committed"))
	must(t, err)

	eventually(t, "the orphan and old checkpoints to go", func() bool {
		return len(c.blobs(store, orphan)) == 0 && len(c.blobs(store, ".checkpoint")) <= 2
	})
	c.client("fetch", dir, "--release").finishes()
	if got := heldIn(t, dir); got != study.Progress.Samples {
		t.Errorf("fetched %d samples of %d", got, study.Progress.Samples)
	}
	eventually(t, "all but the last checkpoint to go", func() bool {
		left := c.blobs(store, protocol.OutputPrefix)
		return len(left) == 1 && strings.HasSuffix(left[0], ".checkpoint")
	})
}

func TestSnapshotsCompactTheLog(t *testing.T) {
	const entries = 4500
	c, r := startCluster(t, 1), samples(40)
	worker := c.startWorker()
	dir, id := c.detach(r)
	c.awaitPhase(protocol.PhaseDone)
	worker.kill()

	var calls errgroup.Group
	calls.SetLimit(128)
	ctx := bounded(t)
	for range entries {
		calls.Go(func() error { return client.Control(ctx, c.conn, id, protocol.Resume) })
	}
	must(t, calls.Wait())
	eventually(t, "a shorter log", func() bool {
		held := c.metric(0, "log_entries")
		return held > 0 && held < entries*2/3
	})
	c.coordinators[0].kill()
	c.startCoordinator(0)
	contains(t, c.client("fetch", dir).finishes(), "the whole study")
	r.matches(t, dir)
}

func TestStoreOutlivesItsStream(t *testing.T) {
	c, r := startCluster(t, 1), samples(40)
	dir := c.leaveUncollected(r)
	_, err := rawConn(t, c.coordinatorAccess()).Request("$JS.API.STREAM.DELETE.NULLSWARM", nil, patience)
	must(t, err)
	if _, err := c.conn.Get(bounded(t), protocol.Ref{Name: protocol.InputPrefix + "gone", Size: 1}); !errors.Is(err, bus.ErrDamaged) {
		t.Fatalf("reading from the new store: %v", err)
	}
	c.startWorker()
	c.client(r.args(dir)...).finishes()
	r.matches(t, dir)
}

// heldIn returns the samples in a folder, whether or not they are consecutive.
func heldIn(t *testing.T, dir string) int64 {
	t.Helper()
	folder, err := results.Open(dir)
	must(t, err)
	ensembles, err := folder.Ensembles()
	must(t, err)
	var held int64
	for _, count := range ensembles[0].Counts {
		held += count
	}
	return held
}
