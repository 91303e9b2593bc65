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

// An ownNATS is a cluster of one coordinator, on real servers that the test runs.
type ownNATS struct {
	*cluster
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
	o.cluster = initCluster(t, 1, "--nats", strings.Join(urls, ","))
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

func (o *ownNATS) jetStream(i int, room string) string {
	return fmt.Sprintf("jetstream {store_dir: %q, max_file_store: %s}",
		filepath.Join(o.dir, strconv.Itoa(i)), room)
}

// routes joins server i to the first two.
func (o *ownNATS) routes(i int) string {
	route := func(i int) string {
		address, err := net.ResolveTCPAddr("tcp", o.addresses[i])
		must(o.t, err)
		address.Port++
		return address.String()
	}
	return fmt.Sprintf(`cluster {name: own, listen: %q, routes: ["nats://%s", "nats://%s"]}`,
		route(i), route(0), route(1))
}

// mustRefuse checks that a run ends with the cause, which the health check gives too.
func (o *ownNATS) mustRefuse(r request, dir, cause string) {
	o.t.Helper()
	output := o.client(r.args(dir, "--quiet")...).exits(1)
	contains(o.t, output, cause)
	o.awaitUnready(0, cause)
	o.coordinators[0].says(cause)
}

func TestOwnNATSWithoutJetStream(t *testing.T) {
	o, r, dir := initOwnNATS(t, 1), samples(40), t.TempDir()
	server := o.startServer(0)
	o.startCoordinator(0, "--store-limit", "64MiB")
	worker := o.startWorker()
	o.mustRefuse(r, dir, "JetStream is off")
	if studies := o.status().Studies; len(studies) > 0 {
		t.Errorf("a study was accepted that cannot be stored: %+v", studies)
	}

	server.kill()
	server = o.startServer(0, o.jetStream(0, "1GB"))
	o.awaitReady()
	o.client(r.args(dir)...).finishes()
	r.matches(t, dir)

	// It is turned off again under a run.
	run := o.client(endless.args(t.TempDir())...)
	o.awaitSamples(0)
	server.kill()
	o.startServer(0)
	contains(t, run.exits(1), "JetStream is off")
	contains(t, o.coordinators[0].output(), "the sweep of the store failed")
	worker.says("JetStream is off")
}

func TestOwnNATSWithTooLittleRoom(t *testing.T) {
	o := initOwnNATS(t, 1)
	o.startServer(0, o.jetStream(0, "16MB"))
	o.startCoordinator(0, "--store-limit", "64MiB")
	o.mustRefuse(samples(40), t.TempDir(), "no room for 64 MiB")
}

func TestOwnNATSThatRefusesALargerLimitKeepsServing(t *testing.T) {
	o, r := initOwnNATS(t, 1), samples(40)
	o.startServer(0, o.jetStream(0, "16MB"))
	o.startCoordinator(0, "--store-limit", "8MiB")
	dir := o.leaveUncollected(r)
	o.killAll()
	o.startCoordinator(0, "--store-limit", "64MiB")
	o.coordinators[0].says("keeps its earlier limit")
	o.client(r.args(dir)...).finishes()
	r.matches(t, dir)
}

func TestOwnNATSWithTooFewPeers(t *testing.T) {
	o, r, dir := initOwnNATS(t, 3), samples(40), t.TempDir()
	for i := range 2 {
		o.startServer(i, o.jetStream(i, "1GB"), o.routes(i))
	}
	o.startCoordinator(0, "--store-limit", "64MiB")
	o.startWorker()
	o.mustRefuse(r, dir, "it takes 3 servers with JetStream and 64 MiB of room on each")

	o.startServer(2, o.jetStream(2, "1GB"), o.routes(2))
	o.awaitReady()
	o.client(r.args(dir)...).finishes()
	r.matches(t, dir)
}

func TestOwnNATSClusterWithTooLittleRoom(t *testing.T) {
	o := initOwnNATS(t, 3)
	for i, room := range []string{"1GB", "1GB", "16MB"} {
		o.startServer(i, o.jetStream(i, room), o.routes(i))
	}
	o.startCoordinator(0, "--store-limit", "64MiB")
	o.mustRefuse(samples(40), t.TempDir(), "64 MiB of room on each")
}
