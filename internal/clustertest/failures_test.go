package clustertest

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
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
	dir := c.leaveUncollected(r)

	for i, first := 0, c.leader(); i < 3; i++ {
		c.awaitReady()
		lost := (first + i) % 3
		c.loseDisk(lost)
		c.startCoordinator(lost, "--join")
		c.coordinators[lost].says("joined a running cluster")
		eventually(t, "the study to be copied", func() bool { return c.metric(lost, "studies") == 1 })
	}
	c.awaitReady()
	contains(t, c.client("fetch", dir).finishes(), "the whole study")
	r.matches(t, dir)
}

func TestReplacingACoordinatorAtAnotherAddress(t *testing.T) {
	c, r := startCluster(t, 3), samples(40)
	dir, _ := c.detach(r)
	c.awaitReady()
	c.loseDisk(2)
	old, fresh := c.settings(coordinatorName(2)).Coordinators[2], freeAddress()
	for _, name := range []string{coordinatorName(0), coordinatorName(1), coordinatorName(2), "worker", "client"} {
		text, err := os.ReadFile(c.file(name))
		must(t, err)
		must(t, os.WriteFile(c.file(name), []byte(strings.ReplaceAll(string(text), old, fresh)), 0o600))
	}
	for i := range 2 {
		c.coordinators[i].kill()
		c.startCoordinator(i)
	}
	c.startCoordinator(2, "--join")
	c.awaitReady()

	c.coordinators[0].kill()
	c.startWorker()
	c.client(r.args(dir)...).finishes()
	r.matches(t, dir)
}

func TestStoreDamagedOnEveryDiskStartsAnew(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("it has no SIGTERM")
	}
	c, r := startCluster(t, 3), samples(40)
	c.startWorker()
	dir, _ := c.detach(r)
	c.awaitPhase(protocol.PhaseDone)
	c.awaitReady()
	// An orderly stop compacts JetStream's own log, from which it could otherwise recover.
	for _, p := range c.coordinators {
		must(t, p.cmd.Process.Signal(syscall.SIGTERM))
	}
	for i, p := range c.coordinators {
		p.exits(0)
		blocks := filepath.Join(c.data(i), "jetstream", "$G", "streams", "NULLSWARM", "msgs")
		must(t, os.Truncate(filepath.Join(blocks, "1.blk"), 100))
		must(t, os.RemoveAll(filepath.Join(blocks, "index.db")))
	}
	c.startAll()
	c.client(r.args(dir)...).finishes()
	r.matches(t, dir)
	contains(t, c.coordinators[0].output()+c.coordinators[1].output()+c.coordinators[2].output(),
		"so it starts empty")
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

func TestFailedWriteStopsTheCoordinator(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("it takes a shell to limit the size of files")
	}
	t.Parallel()
	c, r := initCluster(t, 1), samples(2000)
	limited := c.startWithSmallFiles(0)
	c.startWorker()
	dir, _ := c.detach(r)
	contains(t, limited.exits(1), "coordinator-1 cannot go on: the store has failed")
	c.startCoordinator(0)
	c.client(r.args(dir)...).finishes()
	r.matches(t, dir)
}

func TestFailedWriteStopsOneCoordinatorOfThree(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("it takes a shell to limit the size of files")
	}
	t.Parallel()
	c, r := initCluster(t, 3), samples(2000)
	limited := c.startWithSmallFiles(0)
	c.startCoordinator(1)
	c.startCoordinator(2)
	c.startWorker()
	dir, _ := c.detach(r)
	contains(t, limited.exits(1), "coordinator-1 cannot go on: the store has failed")
	c.client(r.args(dir)...).finishes()
	r.matches(t, dir)
}

// startWithSmallFiles starts a coordinator whose writes fail beyond 1 MiB of a file.
func (c *cluster) startWithSmallFiles(i int) *process {
	return startProgram(c.t, "sh", "-c", `ulimit -f 2048 && exec "$@"`, "sh",
		binary, "coordinator", "--config", c.file(coordinatorName(i)))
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
