package clustertest

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// An ownNATS is a cluster of one coordinator that uses the user's own NATS servers
// instead of the embedded one. The test runs them as separate processes.
type ownNATS struct {
	*testCluster
	addresses []string
}

func initOwnNATS(t *testing.T, servers int) *ownNATS {
	t.Parallel()
	var o ownNATS
	var urls []string
	for range servers {
		o.addresses = append(o.addresses, freeAddress())
		urls = append(urls, "nats://"+o.addresses[len(o.addresses)-1])
	}
	o.testCluster = initCluster(t, 1, "--nats", strings.Join(urls, ","))
	return &o
}

// startServer starts a server with some more lines of configuration.
func (o *ownNATS) startServer(i int, lines ...string) *process {
	path := filepath.Join(o.dir, fmt.Sprintf("nats-%d.conf", i))
	text := fmt.Sprintf("listen: %q\nserver_name: s%d\ninclude nats-users.conf\n%s\n",
		o.addresses[i], i, strings.Join(lines, "\n"))
	must(o.t, os.WriteFile(path, []byte(text), 0o600))
	return startProgram(o.t, filepath.Join(scratch, "nats-server"), "--config", path)
}

func (o *ownNATS) jetStreamConfig(i int, maxSize string) string {
	return fmt.Sprintf("jetstream {store_dir: %q, max_file_store: %s}",
		filepath.Join(o.dir, strconv.Itoa(i)), maxSize)
}

// routesConfig returns the configuration that connects server i to the first two servers.
func (o *ownNATS) routesConfig(i int) string {
	route := func(i int) string {
		address, err := net.ResolveTCPAddr("tcp", o.addresses[i])
		must(o.t, err)
		address.Port++
		return address.String()
	}
	return fmt.Sprintf(`cluster {name: own, listen: %q, routes: ["nats://%s", "nats://%s"]}`,
		route(i), route(0), route(1))
}

// mustRefuse checks that a run fails, and that the run, the health check and the coordinator's
// log all report the cause.
func (o *ownNATS) mustRefuse(r request, dir, cause string) {
	o.t.Helper()
	output := o.client(r.args(dir, "--quiet")...).awaitExit(1)
	mustContain(o.t, output, cause)
	o.awaitUnready(0, cause)
	o.coordinators[0].awaitOutput(cause)
}

func TestOwnNATSWithoutJetStream(t *testing.T) {
	o := initOwnNATS(t, 1)
	r := newRequest(40)
	dir := t.TempDir()
	server := o.startServer(0)
	o.startCoordinator(0, "--store-limit", "64MiB")
	worker := o.startWorker()
	o.mustRefuse(r, dir, "JetStream is off")
	if studies := o.status().Studies; len(studies) > 0 {
		t.Errorf("a study was accepted that cannot be stored: %+v", studies)
	}

	server.kill()
	server = o.startServer(0, o.jetStreamConfig(0, "1GB"))
	o.awaitReady()
	o.client(r.args(dir)...).awaitResult()
	r.mustMatchLocal(t, dir)

	// Turn JetStream off again during a run.
	run := o.client(endlessRequest.args(t.TempDir())...)
	o.awaitSamples(0)
	server.kill()
	o.startServer(0)
	mustContain(t, run.awaitExit(1), "JetStream is off")
	mustContain(t, o.coordinators[0].output(), "the sweep of the store failed")
	worker.awaitOutput("JetStream is off")
}

func TestOwnNATSWithTooLittleRoom(t *testing.T) {
	o := initOwnNATS(t, 1)
	o.startServer(0, o.jetStreamConfig(0, "16MB"))
	o.startCoordinator(0, "--store-limit", "64MiB")
	o.mustRefuse(newRequest(40), t.TempDir(), "no room for 64 MiB")
}

func TestOwnNATSThatRefusesALargerLimitKeepsServing(t *testing.T) {
	o := initOwnNATS(t, 1)
	r := newRequest(40)
	o.startServer(0, o.jetStreamConfig(0, "16MB"))
	o.startCoordinator(0, "--store-limit", "8MiB")
	dir := o.leaveUncollected(r)
	o.killAll()
	o.startCoordinator(0, "--store-limit", "64MiB")
	o.coordinators[0].awaitOutput("keeps its earlier limit")
	o.client(r.args(dir)...).awaitResult()
	r.mustMatchLocal(t, dir)
}

func TestOwnNATSWithTooFewPeers(t *testing.T) {
	o := initOwnNATS(t, 3)
	r := newRequest(40)
	dir := t.TempDir()
	for i := range 2 {
		o.startServer(i, o.jetStreamConfig(i, "1GB"), o.routesConfig(i))
	}
	o.startCoordinator(0, "--store-limit", "64MiB")
	o.startWorker()
	o.mustRefuse(r, dir, "it takes 3 servers with JetStream and 64 MiB of room on each")

	o.startServer(2, o.jetStreamConfig(2, "1GB"), o.routesConfig(2))
	o.awaitReady()
	o.client(r.args(dir)...).awaitResult()
	r.mustMatchLocal(t, dir)
}

func TestOwnNATSClusterWithTooLittleRoom(t *testing.T) {
	o := initOwnNATS(t, 3)
	for i, maxSize := range []string{"1GB", "1GB", "16MB"} {
		o.startServer(i, o.jetStreamConfig(i, maxSize), o.routesConfig(i))
	}
	o.startCoordinator(0, "--store-limit", "64MiB")
	o.mustRefuse(newRequest(40), t.TempDir(), "64 MiB of room on each")
}
