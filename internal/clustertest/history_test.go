package clustertest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nullswarm/nullswarm/internal/history"
	"github.com/nullswarm/nullswarm/protocol"
)

func (c *cluster) killAll() {
	for _, p := range c.coordinators {
		p.kill()
	}
}

func (c *cluster) startAll() {
	for i := range c.coordinators {
		c.startCoordinator(i)
	}
}

// loseDisk kills a coordinator and empties its data folder.
func (c *cluster) loseDisk(i int) {
	c.coordinators[i].kill()
	must(c.t, os.RemoveAll(c.data(i)))
}

// awaitUnready waits until a coordinator's health check fails with the text.
func (c *cluster) awaitUnready(i int, text string) {
	c.t.Helper()
	eventually(c.t, "health to say "+text, func() bool {
		return strings.Contains(c.as(coordinatorName(i), "health").exits(0, 1), text)
	})
	c.as(coordinatorName(i), "health").exits(1)
}

func (c *cluster) history(i int) history.History {
	c.t.Helper()
	record, err := history.Load(c.data(i), true)
	must(c.t, err)
	return record.History
}

func TestANewClusterSaysWhichCoordinatorIsMissing(t *testing.T) {
	t.Parallel()
	c, r, dir := initCluster(t, 3), samples(40), t.TempDir()
	c.startCoordinator(0)
	c.startCoordinator(1)
	run, worker := c.client(r.args(dir)...), c.startWorker()
	const missing = "coordinator-3 cannot be reached"
	run.says(missing)
	worker.says(missing)
	c.coordinators[0].says(missing)
	c.awaitUnready(1, missing)

	c.startCoordinator(2)
	run.finishes()
	r.matches(t, dir)
}

func TestASurvivorKeepsItsStudiesAndSamples(t *testing.T) {
	c, r := startCluster(t, 3), samples(400)
	c.leaveUncollected(r)
	id := c.status().Studies[0].ID
	c.awaitReady()
	survivor := c.leader() // A follower may not yet have heard of the last commit.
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
	c.client("status").says(remedy)

	c.coordinators[survivor].kill()
	c.startCoordinator(survivor, "--recover")
	c.awaitReady()
	for _, i := range others {
		eventually(t, "the study to be copied", func() bool { return c.metric(i, "studies") == 1 })
	}

	// With no worker, no folder and no survivor, only the copies can give the samples.
	c.coordinators[survivor].kill()
	dir := t.TempDir()
	contains(t, c.client("fetch", id, "-o", dir).finishes(), "the whole study")
	r.matches(t, dir)

	c.startCoordinator(survivor, "--recover")
	c.coordinators[survivor].says("--recover has no effect")
	c.awaitReady()
}

func TestASurvivorWithADamagedLogBeginsNoRecovery(t *testing.T) {
	c := startCluster(t, 3)
	c.detach(samples(4))
	c.awaitReady()
	c.coordinators[0].kill()
	for _, i := range []int{1, 2} {
		c.loseDisk(i)
	}
	for _, i := range []int{1, 2} {
		c.startCoordinator(i)
	}
	alter(t, filepath.Join(c.data(0), "raft", "raft.db"), logDamage["cut short"])
	contains(t, c.as(coordinatorName(0), "coordinator", "--recover").exits(1), "the Raft log is damaged")

	// The others are still blank, so a new cluster can start.
	c.loseDisk(0)
	c.startCoordinator(0)
	c.awaitReady()
}

func TestAFolderOfALargerClusterIsNotCalledDamaged(t *testing.T) {
	c, single := startCluster(t, 3), initCluster(t, 1)
	c.status()
	c.awaitReady()
	c.killAll()
	output := single.as(coordinatorName(0), "coordinator", "--data", c.data(0)).exits(2)
	contains(t, output, "check --config and --data")
}

func TestAnAttachedRunOutlivesARecoveryFromAStaleSurvivor(t *testing.T) {
	c, r, dir := startCluster(t, 3, "--store-limit", "1MiB"), samples(2400), t.TempDir()
	run := c.client(r.args(dir)...)
	c.awaitStudy("submitted", func(protocol.StudyStatus) bool { return true })
	c.awaitReady()
	eventually(t, "the job to be copied", func() bool { return c.metric(0, "waiting_tasks") > 0 })
	c.coordinators[0].kill()
	worker := c.startWorker()
	eventually(t, "samples in the folder", func() bool { return heldIn(t, dir) > 0 })
	worker.kill()

	c.loseDisk(1)
	c.loseDisk(2)
	c.startCoordinator(0, "--recover")
	c.startCoordinator(1, "--join")
	c.startCoordinator(2)
	c.startWorker()
	run.finishes()
	r.matches(t, dir)
}

func TestAFolderOfAnotherHistoryIsRefusedAndKept(t *testing.T) {
	t.Parallel()
	for name, released := range map[string]bool{"named": false, "of the first release": true} {
		t.Run(name, func(t *testing.T) {
			c, r := startCluster(t, 3), samples(40)
			dir := c.leaveUncollected(r)
			c.awaitReady()
			survivor := c.leader()
			c.killAll()
			if released {
				must(t, os.RemoveAll(filepath.Join(c.data(survivor), "history.json")))
			}
			kept := filepath.Join(c.dir, "kept")
			must(t, os.Rename(c.data(survivor), kept))
			for i := range c.coordinators {
				c.loseDisk(i)
			}
			c.startAll()
			c.awaitReady()
			c.loseDisk(survivor)
			must(t, os.Rename(kept, c.data(survivor)))
			contains(t, c.as(coordinatorName(survivor), "coordinator").exits(1), "come from different starts")

			c.startCoordinator(survivor, "--recover")
			c.awaitUnready(survivor, "there is still data on")
			for _, i := range []int{(survivor + 1) % 3, (survivor + 2) % 3} {
				c.loseDisk(i)
				c.startCoordinator(i)
			}
			c.awaitReady()
			contains(t, c.client("fetch", dir).finishes(), "the whole study")
			r.matches(t, dir)
		})
	}
}

// A data folder of the first release differs from today's by the lack of one file.
func TestReleasedFoldersGainOneHistory(t *testing.T) {
	c, r := startCluster(t, 3), samples(40)
	dir := c.leaveUncollected(r)
	c.killAll()
	for i := range c.coordinators {
		must(t, os.RemoveAll(filepath.Join(c.data(i), "history.json")))
	}
	c.startCoordinator(0)
	c.startCoordinator(1)
	c.awaitPhase(protocol.PhaseDone)
	c.startCoordinator(2)
	for _, p := range c.coordinators {
		p.says("has been given a name")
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
	contains(t, c.client("fetch", dir).finishes(), "the whole study")
	r.matches(t, dir)
}
