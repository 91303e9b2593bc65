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

func (c *testCluster) leader() int {
	status := c.status()
	return slices.Index(status.Coordinators, status.Leader)
}

// After every coordinator has lost its disk in turn, all the data has come from replication.
func TestReplacingEveryCoordinator(t *testing.T) {
	c := startCluster(t, 3)
	r := newRequest(40)
	dir := c.leaveUncollected(r)

	first := c.leader()
	for i := range 3 {
		c.awaitReady()
		lost := (first + i) % 3
		c.loseDisk(lost)
		c.startCoordinator(lost, "--join")
		c.coordinators[lost].awaitOutput("joined a running cluster")
		eventually(t, "the study to be copied", func() bool {
			return c.metric(lost, "studies") == 1
		})
	}
	c.awaitReady()
	mustContain(t, c.client("fetch", dir).awaitResult(), "the whole study")
	r.mustMatchLocal(t, dir)
}

func TestReplacingACoordinatorAtAnotherAddress(t *testing.T) {
	c := startCluster(t, 3)
	r := newRequest(40)
	dir, _ := c.detach(r)
	c.awaitReady()
	c.loseDisk(2)
	oldAddress := c.settings(coordinatorName(2)).Coordinators[2]
	newAddress := freeAddress()
	for _, name := range []string{
		coordinatorName(0), coordinatorName(1), coordinatorName(2), "worker", "client",
	} {
		text, err := os.ReadFile(c.configFile(name))
		must(t, err)
		updated := strings.ReplaceAll(string(text), oldAddress, newAddress)
		must(t, os.WriteFile(c.configFile(name), []byte(updated), 0o600))
	}
	for i := range 2 {
		c.coordinators[i].kill()
		c.startCoordinator(i)
	}
	c.startCoordinator(2, "--join")
	c.awaitReady()

	c.coordinators[0].kill()
	c.startWorker()
	c.client(r.args(dir)...).awaitResult()
	r.mustMatchLocal(t, dir)
}

func TestStoreDamagedOnEveryDiskStartsEmpty(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no SIGTERM")
	}
	c := startCluster(t, 3)
	r := newRequest(40)
	c.startWorker()
	dir, _ := c.detach(r)
	c.awaitPhase(protocol.PhaseDone)
	c.awaitReady()
	// An orderly stop compacts JetStream's own log, from which it could otherwise recover.
	for _, p := range c.coordinators {
		must(t, p.cmd.Process.Signal(syscall.SIGTERM))
	}
	for i, p := range c.coordinators {
		p.awaitExit(0)
		blocks := filepath.Join(c.dataDir(i), "jetstream", "$G", "streams", "NULLSWARM", "msgs")
		must(t, os.Truncate(filepath.Join(blocks, "1.blk"), 100))
		must(t, os.RemoveAll(filepath.Join(blocks, "index.db")))
	}
	c.startAll()
	c.client(r.args(dir)...).awaitResult()
	r.mustMatchLocal(t, dir)
	mustContain(t, c.coordinators[0].output()+c.coordinators[1].output()+c.coordinators[2].output(),
		"so it starts empty")
}

func TestFiveCoordinatorsSurviveTheLossOfTwo(t *testing.T) {
	c := startCluster(t, 5)
	r := newRequest(40)
	dir := t.TempDir()
	c.awaitReady()
	c.detach(newRequest(4)) // a successful write shows that the store is ready
	leader := c.leader()
	c.coordinators[leader].kill()
	c.coordinators[(leader+1)%5].kill()
	c.startWorker()
	c.client(r.args(dir)...).awaitResult()
	r.mustMatchLocal(t, dir)
}

func TestRunWaitsForTheCluster(t *testing.T) {
	t.Parallel()
	c := initCluster(t, 1)
	r := request{"--seed", "7", "--samples", "20"}
	dir := t.TempDir()
	run := c.client(r.args(dir)...)
	run.awaitOutput("waiting for the coordinator")
	mustContain(t, c.startAs(coordinatorName(0), "health").awaitExit(1), "does not answer")
	c.startCoordinator(0)
	c.startWorker()
	run.awaitResult()
	r.mustMatchLocal(t, dir)
	mustContain(t, c.startAs(coordinatorName(0), "health").awaitExit(0), "ready")
	second := c.startAs(coordinatorName(0), "coordinator")
	mustContain(t, second.awaitExit(2), "in use by another coordinator")
}

func TestLoneCoordinatorOfThreeIsAliveAndNotReady(t *testing.T) {
	t.Parallel()
	c := initCluster(t, 3)
	c.startCoordinator(0, "--join")
	c.coordinators[0].awaitOutput("waiting for the other coordinators")
	c.startAs(coordinatorName(0), "health", "--alive").awaitExit(0)
	mustContain(t, c.startAs(coordinatorName(0), "health").awaitExit(1), "no leader is known")
}

func TestFailedWriteStopsTheCoordinator(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs a shell to limit the size of files")
	}
	t.Parallel()
	c := initCluster(t, 1)
	r := newRequest(2000)
	limited := c.startWithSmallFiles(0)
	c.startWorker()
	dir, _ := c.detach(r)
	mustContain(t, limited.awaitExit(1), "coordinator-1 cannot go on: the store has failed")
	c.startCoordinator(0)
	c.client(r.args(dir)...).awaitResult()
	r.mustMatchLocal(t, dir)
}

func TestFailedWriteStopsOneCoordinatorOfThree(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs a shell to limit the size of files")
	}
	t.Parallel()
	c := initCluster(t, 3)
	r := newRequest(2000)
	limited := c.startWithSmallFiles(0)
	c.startCoordinator(1)
	c.startCoordinator(2)
	c.startWorker()
	dir, _ := c.detach(r)
	mustContain(t, limited.awaitExit(1), "coordinator-1 cannot go on: the store has failed")
	c.client(r.args(dir)...).awaitResult()
	r.mustMatchLocal(t, dir)
}

// startWithSmallFiles starts a coordinator that cannot write past the first 1 MiB of any file.
func (c *testCluster) startWithSmallFiles(i int) *process {
	return startProgram(c.t, "sh", "-c", `ulimit -f 2048 && exec "$@"`, "sh",
		binary, "coordinator", "--config", c.configFile(coordinatorName(i)))
}

func TestFrozenOrStuckWorkerLosesItsLease(t *testing.T) {
	t.Parallel()
	for name, sendsHeartbeats := range map[string]bool{"frozen": false, "stuck": true} {
		t.Run(name, func(t *testing.T) {
			c := startCluster(t, 1)
			r := newRequest(40)
			dir := t.TempDir()
			start(t, newRequest(4).args(dir)...).awaitResult() // so that no pilot is left to lease
			run := c.client(r.args(dir)...)
			conn := c.dial(protocol.RoleWorker)
			ctx := timeoutContext(t)
			// The arrival of the client's checkpoint would revoke a lease. The client reports
			// progress only after that, so wait for its report before asking for a lease.
			run.awaitOutput("No worker is connected")
			ask := protocol.Ask{Profile: fakeProfile(), FreeCores: 1, FreeMemory: 1 << 30}
			grant, err := bus.Call(ctx, conn, protocol.AskCall, &ask)
			must(t, err)
			lease := grant.Leases[0]

			c.startWorker()
			eventually(t, "the lease to be revoked", func() bool {
				if !sendsHeartbeats {
					return true
				}
				heartbeat := protocol.Heartbeat{
					Profile: fakeProfile(),
					Beats:   []protocol.Beat{{Task: lease.Task, Epoch: lease.Epoch}},
				}
				revoked, err := bus.Call(ctx, conn, protocol.HeartbeatCall, &heartbeat)
				return err == nil && len(revoked.Epochs) > 0
			})
			run.awaitResult()
			mustContain(t, c.coordinators[0].output(), "leases expired")
			r.mustMatchLocal(t, dir)
		})
	}
}
