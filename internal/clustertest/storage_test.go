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
	"github.com/nullswarm/nullswarm/internal/collector"
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/protocol"
)

func TestFullStorePausesAndDropsNothing(t *testing.T) {
	c := startCluster(t, 3, "--store-limit", "1MiB")
	r := newRequest(1600)
	ctx := timeoutContext(t)
	c.startWorker()
	dir, id := c.detach(r)
	held := c.awaitBlocked("The store is full").Progress.Samples

	c.client("pause", id).awaitExit(0)
	held = max(held, c.awaitPhase(protocol.PhasePaused).Progress.Samples)
	mustContain(t, c.client("fetch", dir).awaitResult(), "part of the study")
	if got := countSamples(t, dir); got != held || held == 0 || held == 1600 {
		t.Fatalf("fetched %d samples of the %d that were committed", got, held)
	}
	c.client("resume", id).awaitExit(0)
	c.client("fetch", dir, "--release").awaitResult()
	c.awaitSamples(held)

	// Fill the store completely before the client collects the samples.
	c.awaitBlocked("The store is full")
	for i, size := 0, 1<<16; size > 0; i++ {
		name := protocol.InputRef(id, fmt.Sprint(i), 0).Name
		if _, err := c.conn.Put(ctx, name, make([]byte, size)); err != nil {
			mustContain(t, err.Error(), bus.ErrFull.Error())
			size /= 16
		}
	}
	c.client(r.args(dir)...).awaitResult()
	r.mustMatchLocal(t, dir)
	stored, err := filepath.Glob(filepath.Join(dir, "jobs", "*", "samples.bin"))
	must(t, err)
	if info, err := os.Stat(stored[0]); err != nil || info.Size() < 2<<20 {
		t.Errorf("the ensemble is not twice the size of the store: %v, %v", info, err)
	}
}

func TestLoweringTheLimitDropsNothing(t *testing.T) {
	c := startCluster(t, 1)
	r := newRequest(1000)
	dir := c.leaveUncollected(r)
	c.coordinators[0].kill()
	c.startCoordinator(0, "--store-limit", "1MiB")
	eventually(t, "a sweep of more than the limit", func() bool {
		return c.status().StoreBytes > 1<<20
	})
	mustContain(t, c.client("fetch", dir).awaitResult(), "the whole study")
}

func TestDamagedDataIsComputedAgain(t *testing.T) {
	c := startCluster(t, 1)
	r := newRequest(40)
	store := c.dialWith(c.adminSettings(), protocol.RoleCoordinator)
	corrupt := func(names []string) {
		for _, name := range names {
			_, err := store.Put(timeoutContext(t), name, []byte("rubbish"))
			must(t, err)
		}
	}
	dir, _ := c.detach(r)
	corrupt(c.listBlobs(store, protocol.InputPrefix))
	c.startWorker()
	mustContain(t, c.awaitPhase(protocol.PhaseFailed).Jobs[0].Failure, "its input is damaged")

	c.client(r.args(dir, "--detach")...).awaitExit(0)
	c.awaitPhase(protocol.PhaseDone)
	corrupt(append(c.listBlobs(store, ".segment")[:2], c.listBlobs(store, ".checkpoint")...))
	c.client(r.args(dir)...).awaitResult()
	mustContain(t, c.coordinators[0].output(), "a damaged segment will be computed again")
	r.mustMatchLocal(t, dir)
}

func TestSweepingKeepsOnlyWhatIsNeeded(t *testing.T) {
	c := startCluster(t, 1)
	store := c.dialWith(c.adminSettings(), protocol.RoleCoordinator)
	c.startWorker()
	dir, id := c.detach(append(slices.Clone(endlessRequest), "--chains", "1"))
	eventually(t, "four checkpoints", func() bool { return c.metric(0, "commits_total") >= 5 })
	c.client("pause", id).awaitExit(0)
	study := c.awaitPhase(protocol.PhasePaused)
	orphan := protocol.Output{
		Task:     protocol.Task{Study: id, Job: study.Jobs[0].ID},
		Epoch:    999,
		Sequence: 1,
		Kind:     "segment",
	}.Name()
	_, err := store.Put(timeoutContext(t), orphan, []byte("never committed"))
	must(t, err)

	eventually(t, "the orphan and old checkpoints to go", func() bool {
		return len(c.listBlobs(store, orphan)) == 0 && len(c.listBlobs(store, ".checkpoint")) <= 2
	})
	c.client("fetch", dir, "--release").awaitResult()
	if got := countSamples(t, dir); got != study.Progress.Samples {
		t.Errorf("fetched %d samples of %d", got, study.Progress.Samples)
	}
	eventually(t, "all but the last checkpoint to go", func() bool {
		left := c.listBlobs(store, protocol.OutputPrefix)
		return len(left) == 1 && strings.HasSuffix(left[0], ".checkpoint")
	})
}

func TestSnapshotsCompactTheLog(t *testing.T) {
	const entries = 4500
	c := startCluster(t, 1)
	r := newRequest(40)
	worker := c.startWorker()
	dir, id := c.detach(r)
	c.awaitPhase(protocol.PhaseDone)
	worker.kill()

	var calls errgroup.Group
	calls.SetLimit(128)
	ctx := timeoutContext(t)
	for range entries {
		calls.Go(func() error { return collector.Control(ctx, c.conn, id, protocol.Resume) })
	}
	must(t, calls.Wait())
	eventually(t, "a shorter log", func() bool {
		held := c.metric(0, "log_entries")
		return held > 0 && held < entries*2/3
	})
	c.coordinators[0].kill()
	c.startCoordinator(0)
	mustContain(t, c.client("fetch", dir).awaitResult(), "the whole study")
	r.mustMatchLocal(t, dir)
}

func TestStoreRecoversFromADeletedStream(t *testing.T) {
	c := startCluster(t, 1)
	r := newRequest(40)
	dir := c.leaveUncollected(r)
	admin := rawConn(t, c.adminSettings())
	_, err := admin.Request("$JS.API.STREAM.DELETE.NULLSWARM", nil, waitTimeout)
	must(t, err)
	missing := protocol.Ref{Name: protocol.InputPrefix + "gone", Size: 1}
	if _, err := c.conn.Get(timeoutContext(t), missing); !errors.Is(err, bus.ErrDamaged) {
		t.Fatalf("reading from the new store: %v", err)
	}
	c.startWorker()
	c.client(r.args(dir)...).awaitResult()
	r.mustMatchLocal(t, dir)
}

// countSamples returns the number of samples in a results folder, consecutive or not.
func countSamples(t *testing.T, dir string) int64 {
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
