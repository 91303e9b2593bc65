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

// A proxy carries connections at a fixed rate in each direction.
type proxy struct {
	target      string
	rate        int // bytes a second
	connections atomic.Int64
	cut         atomic.Int64 // connections up to this one carry nothing, and stay open
}

// through writes a copy of a role's settings that reaches the bus through a proxy.
func (c *cluster) through(role string, bitsPerSecond int) (name string, p *proxy) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(c.t, err)
	c.t.Cleanup(func() { _ = listener.Close() })
	_, target, _ := strings.Cut(c.settings(role).Servers[0], "://")
	p = &proxy{target: target, rate: bitsPerSecond / 8}
	go p.serve(listener)

	text, err := os.ReadFile(c.file(role))
	must(c.t, err)
	name = role + "-proxied"
	proxied := strings.ReplaceAll(string(text), target, listener.Addr().String())
	must(c.t, os.WriteFile(c.file(name), []byte(proxied), 0o600))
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
		go p.carry(number, caller, server)
		go p.carry(number, server, caller)
	}
}

func (p *proxy) carry(number int64, to, from net.Conn) {
	defer to.Close()
	buffer := make([]byte, 4096)
	for {
		n, err := from.Read(buffer)
		if err != nil {
			return
		}
		time.Sleep(time.Duration(n) * time.Second / time.Duration(p.rate))
		if number <= p.cut.Load() {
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
			c, r := startCluster(t, 1), samples(400, "--chains", "1") // a segment of over one chunk
			dir := c.leaveUncollected(r)
			client, link := c.through("client", rate)
			output := c.as(client, "fetch", dir).finishes()
			contains(t, output, "the whole study")
			contains(t, output, "receiving samples")
			r.matches(t, dir)
			if n := link.connections.Load(); n != 1 {
				t.Errorf("the fetch took %d connections", n)
			}
		})
	}
}

func TestWorkerOnASlowLink(t *testing.T) {
	c, r, dir := startCluster(t, 1), samples(800, "--chains", "2"), t.TempDir()
	worker, _ := c.through("worker", 600_000)
	c.as(worker, "worker", "--workers", "2")
	c.client(r.args(dir)...).finishes()
	r.matches(t, dir)
}

// The user's own server pings too seldom to show that it is still reading.
func TestSubmitOverASlowLinkToOwnNATS(t *testing.T) {
	o, large := initOwnNATS(t, 1), filepath.Join(t.TempDir(), "large.tsv")
	o.startServer(0, o.jetStream(0, "1GB"))
	o.startCoordinator(0, "--store-limit", "64MiB")
	start(t, "generate", "ring", "60000", "-o", large).exits(0)
	client, _ := o.through("client", 500_000)
	o.as(client, "run", large, "-o", t.TempDir(), "--samples", "4", "--detach").exits(0)
	eventually(t, "a whole chunk in the store", func() bool { return o.status().StoreBytes > 512<<10 })
}

func TestASilentLinkIsGivenUp(t *testing.T) {
	c := startCluster(t, 1)
	worker, link := c.through("worker", 1<<30)
	c.as(worker, "worker", "--workers", "1")
	c.detach(endless)
	c.awaitSamples(0)
	link.cut.Store(link.connections.Load())
	eventually(t, "a new connection", func() bool { return link.connections.Load() > link.cut.Load() })
	before := c.awaitStudy("there", func(protocol.StudyStatus) bool { return true }).Progress.Samples
	c.awaitSamples(before)
}
