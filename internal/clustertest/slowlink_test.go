package clustertest

import (
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nullswarm/nullswarm/protocol"
)

// A proxy forwards connections at a fixed rate in each direction.
type proxy struct {
	target      string
	rate        int // bytes a second
	connections atomic.Int64
	droppedUpTo atomic.Int64 // connections up to this number drop their data, but stay open
}

// addProxy starts a proxy to the bus, and writes a copy of a role's settings that uses it.
// It returns the name of the copy, for startAs.
func (c *testCluster) addProxy(role string, bitsPerSecond int) (name string, p *proxy) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(c.t, err)
	c.t.Cleanup(func() { _ = listener.Close() })
	_, target, _ := strings.Cut(c.settings(role).Servers[0], "://")
	p = &proxy{target: target, rate: bitsPerSecond / 8}
	go p.serve(listener)

	text, err := os.ReadFile(c.configFile(role))
	must(c.t, err)
	name = role + "-proxied"
	proxied := strings.ReplaceAll(string(text), target, listener.Addr().String())
	must(c.t, os.WriteFile(c.configFile(name), []byte(proxied), 0o600))
	return name, p
}

func (p *proxy) serve(listener net.Listener) {
	for {
		caller, err := listener.Accept()
		if err != nil {
			return
		}
		server, err := net.Dial("tcp", p.target)
		if err != nil {
			_ = caller.Close()
			continue
		}
		number := p.connections.Add(1)
		go p.forward(number, caller, server)
		go p.forward(number, server, caller)
	}
}

func (p *proxy) forward(number int64, to, from net.Conn) {
	defer to.Close()
	buffer := make([]byte, 4096)
	for {
		n, err := from.Read(buffer)
		if err != nil {
			return
		}
		time.Sleep(time.Duration(n) * time.Second / time.Duration(p.rate))
		if number <= p.droppedUpTo.Load() {
			continue
		}
		if _, err := to.Write(buffer[:n]); err != nil {
			return
		}
	}
}

func TestFetchOverASlowLink(t *testing.T) {
	t.Parallel()
	for name, rate := range map[string]int{"1 Mbit/s": 1_000_000, "300 kbit/s": 300_000} {
		t.Run(name, func(t *testing.T) {
			c := startCluster(t, 1)
			r := newRequest(400, "--chains", "1") // a segment needs several chunks
			dir := c.leaveUncollected(r)
			client, link := c.addProxy("client", rate)
			output := c.startAs(client, "fetch", dir).awaitResult()
			mustContain(t, output, "the whole study")
			mustContain(t, output, "receiving samples")
			r.mustMatchLocal(t, dir)
			if n := link.connections.Load(); n != 1 {
				t.Errorf("the fetch took %d connections", n)
			}
		})
	}
}

func TestWorkerOnASlowLink(t *testing.T) {
	c := startCluster(t, 1)
	r := newRequest(800, "--chains", "2")
	dir := t.TempDir()
	worker, _ := c.addProxy("worker", 600_000)
	c.startAs(worker, "worker", "--workers", "2")
	c.client(r.args(dir)...).awaitResult()
	r.mustMatchLocal(t, dir)
}

// The user's own server pings too seldom to show that it is still reading.
func TestSubmitOverASlowLinkToOwnNATS(t *testing.T) {
	o := initOwnNATS(t, 1)
	large := filepath.Join(t.TempDir(), "large.tsv")
	o.startServer(0, o.jetStreamConfig(0, "1GB"))
	o.startCoordinator(0, "--store-limit", "64MiB")
	start(t, "generate", "ring", "60000", "-o", large).awaitExit(0)
	client, _ := o.addProxy("client", 500_000)
	o.startAs(client, "run", large, "-o", t.TempDir(), "--samples", "4", "--detach").awaitExit(0)
	eventually(t, "a whole chunk in the store", func() bool {
		return o.status().StoreBytes > 512<<10
	})
}

func TestWorkerReconnectsWhenItsLinkGoesSilent(t *testing.T) {
	c := startCluster(t, 1)
	worker, link := c.addProxy("worker", 1<<30)
	c.startAs(worker, "worker", "--workers", "1")
	c.detach(endlessRequest)
	c.awaitSamples(0)
	link.droppedUpTo.Store(link.connections.Load())
	eventually(t, "a new connection", func() bool {
		return link.connections.Load() > link.droppedUpTo.Load()
	})
	before := c.awaitStudy("listed", func(protocol.StudyStatus) bool { return true })
	c.awaitSamples(before.Progress.Samples)
}
