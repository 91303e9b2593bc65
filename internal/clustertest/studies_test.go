package clustertest

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"github.com/nullswarm/nullswarm/protocol"
)

// endless is a request that no test waits for.
var endless = samples(4e6, "--no-graphs", "--thin", "20")

func TestDetachAndFetch(t *testing.T) {
	c, r := startCluster(t, 1), samples(40)
	dir, id := c.detach(r)
	if again := c.client(r.args(dir, "--detach", "--quiet")...).exits(0); again != id+"\n" {
		t.Errorf("the second submission made %s, and the first %s", again, id)
	}
	c.awaitHindrance("No worker is connected")
	c.startWorker("--name", "alpha")
	c.awaitPhase(protocol.PhaseDone)

	var status protocol.Status
	must(t, json.Unmarshal([]byte(c.client("status", "--json", "--quiet").exits(0)), &status))
	if len(status.Studies) != 1 || status.Leader != "coordinator-1" || len(status.Workers) != 1 {
		t.Fatalf("status is %+v", status)
	}
	if job := status.Studies[0].Jobs[0]; job.Samples != 40 || job.Worst == nil || job.Worst.Name != "hamming" {
		t.Errorf("the job is %+v", job)
	}
	watch := c.client("status", dir, "--watch")
	eventually(t, "a second status", func() bool { return strings.Count(watch.output(), "alpha-") > 1 })
	contains(t, watch.output(), "Study "+id+", done: 40 of 40 samples")

	byID := filepath.Join(t.TempDir(), "fetched")
	contains(t, c.client("fetch", id).exits(2), "add -o DIR")
	for range 2 {
		contains(t, c.client("fetch", dir).finishes(), "the whole study")
		contains(t, c.client("fetch", id, "-o", byID).finishes(), "the whole study")
	}
	r.matches(t, dir, byID)

	longer := samples(60)
	c.client(longer.args(byID)...).finishes()
	longer.matches(t, byID)
	contains(t, c.client("status", id).exits(2), "there is no study "+id)
}

func TestPauseResumeCancelDelete(t *testing.T) {
	c := startCluster(t, 1)
	c.startWorker()
	dir, id := c.detach(endless)
	c.awaitSamples(0)
	c.client("pause", dir).exits(0)
	paused := c.awaitPhase(protocol.PhasePaused).Progress.Samples
	contains(t, c.client("fetch", dir).finishes(), "part of the study")
	if now := c.awaitPhase(protocol.PhasePaused).Progress.Samples; now != paused {
		t.Errorf("a paused study went from %d to %d samples", paused, now)
	}

	c.client("resume", id).exits(0)
	c.awaitSamples(paused)
	attached := c.client(endless.args(dir)...)
	attached.says("running")
	c.client("cancel", id).exits(0)
	contains(t, attached.exits(1), "was cancelled")
	c.awaitPhase(protocol.PhaseCancelled)
	contains(t, c.client("resume", id).exits(1), "final")

	c.client("delete", id).exits(0)
	store := c.dialWith(c.coordinatorAccess(), protocol.RoleCoordinator)
	eventually(t, "an empty store", func() bool { return len(c.blobs(store, "")) == 0 })
	contains(t, c.client("pause", id).exits(2), "there is no study")
}

func TestIdleCoresNameChains(t *testing.T) {
	c := startCluster(t, 1)
	c.startWorker("--workers", "3")
	c.client(endless.args(t.TempDir(), "--chains", "1")...).says("2 of 3 cores are idle for lack of chains. A new run with --chains 3")
}

func TestWorkerTakesOnlyWhatFitsItsMemory(t *testing.T) {
	c, large := startCluster(t, 1), filepath.Join(t.TempDir(), "large.tsv")
	start(t, "generate", "ring", "100000", "-o", large).exits(0)
	c.startWorker("--memory", "32MiB")
	c.client("run", large, "-o", t.TempDir(), "--samples", "4", "--detach").exits(0)
	contains(t, c.awaitHindrance("No worker can take").Progress.Hindrance, "MiB of memory")
}

func TestWorkerRunsOnlyItsOwnPrograms(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the programs are shell scripts")
	}
	c, dir := startCluster(t, 1), t.TempDir()
	own, mark := filepath.Join(c.dir, "own.sh"), filepath.Join(c.dir, "mark")
	must(t, os.WriteFile(own, []byte(`read kind; read names; while read serial arcs; do echo "$serial answer=42"; done`), 0o600))
	c.startWorker()
	run := c.client(samples(8, "--program", "mine=touch "+mark).args(dir)...)
	run.says("and the programs mine")
	c.startWorker("--programs", "mine=sh "+own)
	run.finishes()
	draws, err := os.ReadFile(filepath.Join(dir, "draws.tsv"))
	must(t, err)
	if _, err := os.Stat(mark); err == nil || strings.Count(string(draws), "\t42") != 8 {
		t.Errorf("the request's command ran, or the worker's did not:\n%s", draws)
	}
}

func TestWorkerDrainsAndReconnects(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("it has no SIGTERM")
	}
	t.Parallel()
	c := initCluster(t, 1)
	worker := c.startWorker("--log-format", "json")
	worker.says("trouble on the bus")
	c.startCoordinator(0)
	c.detach(endless)
	done := c.awaitSamples(0)
	must(t, c.coordinators[0].cmd.Process.Signal(syscall.SIGTERM))
	c.coordinators[0].exits(0)
	c.startCoordinator(0)
	c.awaitSamples(max(done, c.awaitSamples(done-1)))

	must(t, worker.cmd.Process.Signal(syscall.SIGTERM))
	for line := range strings.Lines(worker.exits(0)) {
		if !json.Valid([]byte(line)) {
			t.Errorf("the log holds %q", line)
		}
	}
	if job := c.status().Studies[0].Jobs[0]; job.Running != 0 {
		t.Errorf("the worker left %d leases to expire", job.Running)
	}
}

func TestOwnNATSServer(t *testing.T) {
	t.Parallel()
	// The certificate of another cluster serves as the user's own.
	other, address := initCluster(t, 1), freeAddress()
	c := initCluster(t, 3, "--nats", address, "--nats-ca", filepath.Join(other.dir, "ca.pem"))
	identity := other.settings(coordinatorName(0))
	for name, text := range map[string]string{
		"cert.pem": identity.Certificate, "key.pem": identity.Key,
		"nats.conf": fmt.Sprintf("listen: %q\njetstream {store_dir: %q, sync_interval: always}\ntls {cert_file: %q, key_file: %q, timeout: 20}\ninclude nats-users.conf\n",
			address, c.dir, filepath.Join(c.dir, "cert.pem"), filepath.Join(c.dir, "key.pem")),
	} {
		must(t, os.WriteFile(filepath.Join(c.dir, name), []byte(text), 0o600))
	}
	startProgram(t, filepath.Join(scratch, "nats-server"), "--config", filepath.Join(c.dir, "nats.conf"))
	for i := range c.coordinators {
		c.startCoordinator(i, "--store-limit", "64MiB")
	}
	c.startWorker()
	r, dir := samples(40), t.TempDir()
	c.client(r.args(dir)...).finishes()
	r.matches(t, dir)
	contains(t, c.as("worker", "status").exits(1), "another role")
	if _, err := os.Stat(filepath.Join(c.data(0), "jetstream")); err == nil {
		t.Error("a coordinator kept a store of its own")
	}
}
