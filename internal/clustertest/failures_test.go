package clustertest

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/protocol"
)

func (c *cluster) leader() int {
	status := c.status()
	return slices.Index(status.Coordinators, status.Leader)
}

// Once every coordinator has been wiped in turn, only copies are left.
func TestReplacingEveryCoordinator(t *testing.T) {
	c, r := startCluster(t, 3), samples(40)
	worker := c.startWorker()
	dir, _ := c.detach(r)
	c.awaitPhase(protocol.PhaseDone)
	worker.kill()

	for i, first := 0, c.leader(); i < 3; i++ {
		c.awaitReady()
		lost := (first + i) % 3
		c.coordinators[lost].kill()
		must(t, os.RemoveAll(c.data(lost)))
		c.startCoordinator(lost, "--join")
		c.coordinators[lost].says("joined a running cluster")
		eventually(t, "the study to be copied", func() bool { return c.metric(lost, "studies") == 1 })
	}
	c.awaitReady()
	contains(t, c.client("fetch", dir).finishes(), "the whole study")
	r.matches(t, dir)
}

func TestFiveCoordinatorsSurviveTwo(t *testing.T) {
	c, r, dir := startCluster(t, 5), samples(40), t.TempDir()
	c.awaitReady()
	c.detach(samples(4)) // a write shows that the store has all it needs
	leader := c.leader()
	c.coordinators[leader].kill()
	c.coordinators[(leader+1)%5].kill()
	c.startWorker()
	c.client(r.args(dir)...).finishes()
	r.matches(t, dir)
}

func TestRunWaitsForTheCluster(t *testing.T) {
	t.Parallel()
	c, r, dir := initCluster(t, 1), request{"--seed", "7", "--samples", "20"}, t.TempDir()
	run := c.client(r.args(dir)...)
	run.says("waiting for the coordinator")
	contains(t, c.as(coordinatorName(0), "health").exits(1), "does not answer")
	c.startCoordinator(0)
	c.startWorker()
	run.finishes()
	r.matches(t, dir)
	contains(t, c.as(coordinatorName(0), "health").exits(0), "ready")
	contains(t, c.as(coordinatorName(0), "coordinator").exits(2), "in use by another coordinator")
}

func TestLoneCoordinatorOfThreeIsAliveAndNotReady(t *testing.T) {
	t.Parallel()
	c := initCluster(t, 3)
	c.startCoordinator(0, "--join")
	c.coordinators[0].says("waiting for the other coordinators")
	c.as(coordinatorName(0), "health", "--alive").exits(0)
	contains(t, c.as(coordinatorName(0), "health").exits(1), "no leader is known")
}

func TestDamagedLogStopsTheCoordinator(t *testing.T) {
	c := startCluster(t, 1)
	c.status()
	c.coordinators[0].kill()
	must(t, os.WriteFile(filepath.Join(c.data(0), "raft", "raft.db"), make([]byte, 1<<16), 0o600))
	contains(t, c.as(coordinatorName(0), "coordinator").exits(1), "coordinator-1 cannot go on")
}

func TestFailedWriteStopsTheCoordinator(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("it takes a shell to limit the size of files")
	}
	t.Parallel()
	c, r := initCluster(t, 1), samples(2000)
	limited := startProgram(t, "sh", "-c", `ulimit -f 2048 && exec "$@"`, "sh", binary, "coordinator", "--config", c.file(coordinatorName(0)))
	c.startWorker()
	dir, _ := c.detach(r)
	contains(t, limited.exits(1), "coordinator-1 cannot go on: the store has failed")
	c.startCoordinator(0)
	c.client(r.args(dir)...).finishes()
	r.matches(t, dir)
}

func TestFrozenOrStuckWorkerLosesItsLease(t *testing.T) {
	t.Parallel()
	for name, beats := range map[string]bool{"frozen": false, "stuck": true} {
		t.Run(name, func(t *testing.T) {
			c, r, dir := startCluster(t, 1), samples(40), t.TempDir()
			start(t, samples(4).args(dir)...).finishes() // so that no pilot is left to lease
			run, conn, ctx := c.client(r.args(dir)...), c.dial(protocol.RoleWorker), bounded(t)
			// A lease is revoked when the client's checkpoint arrives; the client reports progress only after that.
			run.says("No worker is connected")
			grant, err := bus.Call(ctx, conn, protocol.AskCall, &protocol.Ask{Profile: profile(), FreeCores: 1, FreeMemory: 1 << 30})
			must(t, err)
			lease := grant.Leases[0]

			c.startWorker()
			eventually(t, "the lease to be revoked", func() bool {
				if !beats {
					return true
				}
				heartbeat := protocol.Heartbeat{Profile: profile(), Beats: []protocol.Beat{{Task: lease.Task, Epoch: lease.Epoch}}}
				revoked, err := bus.Call(ctx, conn, protocol.HeartbeatCall, &heartbeat)
				return err == nil && len(revoked.Epochs) > 0
			})
			run.finishes()
			contains(t, c.coordinators[0].output(), "leases expired")
			r.matches(t, dir)
		})
	}
}
