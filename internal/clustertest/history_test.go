package clustertest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nullswarm/nullswarm/internal/history"
	"github.com/nullswarm/nullswarm/protocol"
)

func (c *testCluster) killAll() {
	for _, p := range c.coordinators {
		p.kill()
	}
}

func (c *testCluster) startAll() {
	for i := range c.coordinators {
		c.startCoordinator(i)
	}
}

// loseDisk kills a coordinator and empties its data folder.
func (c *testCluster) loseDisk(i int) {
	c.coordinators[i].kill()
	must(c.t, os.RemoveAll(c.dataDir(i)))
}

// awaitUnready waits until a coordinator's health check fails with the text.
func (c *testCluster) awaitUnready(i int, text string) {
	c.t.Helper()
	eventually(c.t, "health to say "+text, func() bool {
		return strings.Contains(c.startAs(coordinatorName(i), "health").awaitExit(0, 1), text)
	})
	c.startAs(coordinatorName(i), "health").awaitExit(1)
}

func (c *testCluster) history(i int) history.History {
	c.t.Helper()
	record, err := history.Load(c.dataDir(i), true)
	must(c.t, err)
	return record.History
}

func TestANewClusterSaysWhichCoordinatorIsMissing(t *testing.T) {
	t.Parallel()
	c := initCluster(t, 3)
	r := newRequest(40)
	dir := t.TempDir()
	c.startCoordinator(0)
	c.startCoordinator(1)
	run := c.client(r.args(dir)...)
	worker := c.startWorker()
	const missing = "coordinator-3 cannot be reached"
	run.awaitOutput(missing)
	worker.awaitOutput(missing)
	c.coordinators[0].awaitOutput(missing)
	c.awaitUnready(1, missing)

	c.startCoordinator(2)
	run.awaitResult()
	r.mustMatchLocal(t, dir)
}

func TestASurvivorKeepsItsStudiesAndSamples(t *testing.T) {
	c := startCluster(t, 3)
	r := newRequest(400)
	c.leaveUncollected(r)
	id := c.status().Studies[0].ID
	c.awaitReady()
	survivor := c.leader() // A follower may not have received the last commit yet.
	others := []int{(survivor + 1) % 3, (survivor + 2) % 3}
	for _, i := range others {
		c.loseDisk(i)
	}
	for _, i := range others {
		c.startCoordinator(i)
	}
	remedy := "start " + coordinatorName(survivor) + " again with --recover"
	for i := range c.coordinators {
		c.awaitUnready(i, remedy)
	}
	c.client("status").awaitOutput(remedy)

	c.coordinators[survivor].kill()
	c.startCoordinator(survivor, "--recover")
	c.awaitReady()
	for _, i := range others {
		eventually(t, "the study to be copied", func() bool { return c.metric(i, "studies") == 1 })
	}

	// With no worker, no results folder and no survivor, the samples must come from the replicas.
	c.coordinators[survivor].kill()
	dir := t.TempDir()
	mustContain(t, c.client("fetch", id, "-o", dir).awaitResult(), "the whole study")
	r.mustMatchLocal(t, dir)

	c.startCoordinator(survivor, "--recover")
	c.coordinators[survivor].awaitOutput("--recover has no effect")
	c.awaitReady()
}

func TestASurvivorWithADamagedLogBeginsNoRecovery(t *testing.T) {
	c := startCluster(t, 3)
	c.detach(newRequest(4))
	c.awaitReady()
	c.coordinators[0].kill()
	for _, i := range []int{1, 2} {
		c.loseDisk(i)
	}
	for _, i := range []int{1, 2} {
		c.startCoordinator(i)
	}
	modifyFile(t, filepath.Join(c.dataDir(0), "raft", "raft.db"), logDamage["cut short"])
	output := c.startAs(coordinatorName(0), "coordinator", "--recover").awaitExit(1)
	mustContain(t, output, "the Raft log is damaged")

	// The others still have no data, so a new cluster can start.
	c.loseDisk(0)
	c.startCoordinator(0)
	c.awaitReady()
}

func TestAFolderOfALargerClusterIsNotCalledDamaged(t *testing.T) {
	c := startCluster(t, 3)
	single := initCluster(t, 1)
	c.status()
	c.awaitReady()
	c.killAll()
	output := single.startAs(coordinatorName(0), "coordinator", "--data", c.dataDir(0)).awaitExit(2)
	mustContain(t, output, "check --config and --data")
}

func TestAnAttachedRunOutlivesARecoveryFromAStaleSurvivor(t *testing.T) {
	c := startCluster(t, 3, "--store-limit", "1MiB")
	r := newRequest(2400)
	dir := t.TempDir()
	run := c.client(r.args(dir)...)
	c.awaitStudy("submitted", func(protocol.StudyStatus) bool { return true })
	c.awaitReady()
	eventually(t, "the job to be copied", func() bool { return c.metric(0, "waiting_tasks") > 0 })
	c.coordinators[0].kill()
	worker := c.startWorker()
	eventually(t, "samples in the folder", func() bool { return countSamples(t, dir) > 0 })
	worker.kill()

	c.loseDisk(1)
	c.loseDisk(2)
	c.startCoordinator(0, "--recover")
	c.startCoordinator(1, "--join")
	c.startCoordinator(2)
	c.startWorker()
	run.awaitResult()
	r.mustMatchLocal(t, dir)
}

func TestAFolderOfAnotherHistoryIsRefusedAndKept(t *testing.T) {
	t.Parallel()
	for name, firstRelease := range map[string]bool{"named": false, "of the first release": true} {
		t.Run(name, func(t *testing.T) {
			c := startCluster(t, 3)
			r := newRequest(40)
			dir := c.leaveUncollected(r)
			c.awaitReady()
			survivor := c.leader()
			c.killAll()
			if firstRelease {
				must(t, os.RemoveAll(filepath.Join(c.dataDir(survivor), "history.json")))
			}
			kept := filepath.Join(c.dir, "kept")
			must(t, os.Rename(c.dataDir(survivor), kept))
			for i := range c.coordinators {
				c.loseDisk(i)
			}
			c.startAll()
			c.awaitReady()
			c.loseDisk(survivor)
			must(t, os.Rename(kept, c.dataDir(survivor)))
			output := c.startAs(coordinatorName(survivor), "coordinator").awaitExit(1)
			mustContain(t, output, "come from different starts")

			c.startCoordinator(survivor, "--recover")
			c.awaitUnready(survivor, "there is still data on")
			for _, i := range []int{(survivor + 1) % 3, (survivor + 2) % 3} {
				c.loseDisk(i)
				c.startCoordinator(i)
			}
			c.awaitReady()
			mustContain(t, c.client("fetch", dir).awaitResult(), "the whole study")
			r.mustMatchLocal(t, dir)
		})
	}
}

// A data folder of the first release differs from a current one only in having no history.json.
func TestFoldersOfTheFirstReleaseGetTheSameHistory(t *testing.T) {
	c := startCluster(t, 3)
	r := newRequest(40)
	dir := c.leaveUncollected(r)
	c.killAll()
	for i := range c.coordinators {
		must(t, os.RemoveAll(filepath.Join(c.dataDir(i), "history.json")))
	}
	c.startCoordinator(0)
	c.startCoordinator(1)
	c.awaitPhase(protocol.PhaseDone)
	c.startCoordinator(2)
	for _, p := range c.coordinators {
		p.awaitOutput("has been given a name")
	}
	c.awaitReady()

	c.loseDisk(2)
	c.startCoordinator(2)
	c.awaitReady()
	for i := range c.coordinators {
		if h := c.history(i); h.Origin != history.Upgraded || h.String() != c.history(0).String() {
			t.Errorf("%s has the history %s", coordinatorName(i), h)
		}
	}
	c.coordinators[0].kill()
	mustContain(t, c.client("fetch", dir).awaitResult(), "the whole study")
	r.mustMatchLocal(t, dir)
}
