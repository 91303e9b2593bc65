package clustertest

import (
	"fmt"
	"log/slog"
	"math/rand/v2"
	"net"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/spf13/pflag"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/internal/client"
	"github.com/nullswarm/nullswarm/internal/monitor"
	"github.com/nullswarm/nullswarm/internal/node"
	"github.com/nullswarm/nullswarm/protocol"
)

// Ports come in turn from below the range that the system hands out itself.
var (
	firstPort  = 10000 + rand.IntN(9000)
	portsTaken atomic.Int64
)

// freeAddress returns the first of four free ports.
func freeAddress() string {
	for {
		first, free := firstPort+int(portsTaken.Add(4)), 0
		for ; free < 4; free++ {
			listener, err := net.Listen("tcp", fmt.Sprintf("127.0.0.1:%d", first+free))
			if err != nil {
				break
			}
			_ = listener.Close()
		}
		if free == 4 {
			return fmt.Sprintf("127.0.0.1:%d", first)
		}
	}
}

// A cluster is a folder that init wrote, and the coordinators started from it.
type cluster struct {
	t            *testing.T
	dir          string
	coordinators []*process
	conn         *bus.Conn // a client's, once needed
}

func initCluster(t *testing.T, size int, flags ...string) *cluster {
	t.Helper()
	c := &cluster{t: t, dir: t.TempDir(), coordinators: make([]*process, size)}
	var addresses []string
	for range size {
		addresses = append(addresses, freeAddress())
	}
	start(t, append([]string{"init", c.dir, "--coordinators", strings.Join(addresses, ",")}, flags...)...).exits(0)
	return c
}

// startCluster makes the test parallel, and starts coordinators with the flags.
func startCluster(t *testing.T, size int, flags ...string) *cluster {
	t.Helper()
	t.Parallel()
	c := initCluster(t, size)
	for i := range size {
		c.startCoordinator(i, flags...)
	}
	return c
}

func coordinatorName(i int) string { return fmt.Sprintf("coordinator-%d", i+1) }

func (c *cluster) file(name string) string { return filepath.Join(c.dir, name+".yaml") }

func (c *cluster) data(i int) string { return filepath.Join(c.dir, coordinatorName(i)+".data") }

// as starts a command with one of the cluster's files.
func (c *cluster) as(name string, args ...string) *process {
	c.t.Helper()
	return start(c.t, append(args, "--config", c.file(name))...)
}

func (c *cluster) startCoordinator(i int, flags ...string) {
	c.coordinators[i] = c.as(coordinatorName(i), append([]string{"coordinator"}, flags...)...)
}

func (c *cluster) startWorker(flags ...string) *process {
	return c.as("worker", append([]string{"worker", "--workers", "1"}, flags...)...)
}

func (c *cluster) client(args ...string) *process {
	c.t.Helper()
	return c.as("client", args...)
}

// detach submits a request, and returns its folder and its study.
func (c *cluster) detach(r request) (dir, study string) {
	c.t.Helper()
	dir = c.t.TempDir()
	return dir, strings.TrimSpace(c.client(r.args(dir, "--detach", "--quiet")...).exits(0))
}

func (c *cluster) settings(name string) *config.Node {
	c.t.Helper()
	values, err := config.Load(pflag.NewFlagSet("", pflag.ContinueOnError), c.file(name))
	must(c.t, err)
	settings, err := values.Node()
	must(c.t, err)
	return &settings
}

func (c *cluster) dialWith(settings *config.Node, role protocol.Role) *bus.Conn {
	c.t.Helper()
	conn, err := node.Dial(settings, role, slog.New(slog.DiscardHandler))
	must(c.t, err)
	c.t.Cleanup(conn.Close)
	return conn
}

func (c *cluster) dial(role protocol.Role) *bus.Conn {
	return c.dialWith(c.settings(string(role)), role)
}

// coordinatorAccess returns settings that reach the bus with all rights.
func (c *cluster) coordinatorAccess() *config.Node {
	settings, own := c.settings("client"), c.settings(coordinatorName(0))
	settings.User, settings.Password = own.User, own.Password
	return settings
}

func (c *cluster) status() *protocol.Status {
	c.t.Helper()
	if c.conn == nil {
		c.conn = c.dial(protocol.RoleClient)
	}
	status, err := client.Status(bounded(c.t), c.conn, "", true)
	must(c.t, err)
	return status
}

// awaitStudy waits until the cluster's one study is as wanted, and returns it.
func (c *cluster) awaitStudy(what string, wanted func(protocol.StudyStatus) bool) (study protocol.StudyStatus) {
	c.t.Helper()
	eventually(c.t, "a study that is "+what, func() bool {
		studies := c.status().Studies
		if len(studies) == 1 {
			study = studies[0]
		}
		return len(studies) == 1 && len(study.Jobs) > 0 && wanted(study)
	})
	return study
}

// awaitPhase also waits for the leases to end.
func (c *cluster) awaitPhase(phase protocol.Phase) protocol.StudyStatus {
	c.t.Helper()
	return c.awaitStudy(string(phase), func(s protocol.StudyStatus) bool { return s.Progress.Phase == phase && s.Jobs[0].Running == 0 })
}

func (c *cluster) awaitSamples(over int64) int64 {
	c.t.Helper()
	return c.awaitStudy("making progress", func(s protocol.StudyStatus) bool { return s.Progress.Samples > over }).Progress.Samples
}

func (c *cluster) awaitHindrance(text string) protocol.StudyStatus {
	c.t.Helper()
	return c.awaitStudy("told "+text, func(s protocol.StudyStatus) bool {
		return strings.Contains(s.Progress.Hindrance, text) && s.Jobs[0].Running == 0
	})
}

// metric returns −1 for one that cannot be read.
func (c *cluster) metric(i int, name string) float64 {
	page, _ := node.Probe(c.t.Context(), c.settings(coordinatorName(i)), monitor.Metrics)
	if match := regexp.MustCompile(`(?m)^nullswarm_` + name + ` (\S+)$`).FindStringSubmatch(page); match != nil {
		value, _ := strconv.ParseFloat(match[1], 64)
		return value
	}
	return -1
}

// awaitReady waits for every coordinator, and for the store.
func (c *cluster) awaitReady() {
	c.t.Helper()
	c.blobs(c.dialWith(c.coordinatorAccess(), protocol.RoleCoordinator), "")
	for i := range c.coordinators {
		eventually(c.t, coordinatorName(i)+" to be ready", func() bool { return c.metric(i, "ready") == 1 })
	}
}

// blobs returns the names in the store that hold the text.
func (c *cluster) blobs(conn *bus.Conn, text string) (names []string) {
	c.t.Helper()
	var listing bus.Listing
	eventually(c.t, "the store", func() bool {
		var err error
		listing, err = conn.List(c.t.Context())
		return err == nil
	})
	for _, name := range listing.Names {
		if strings.Contains(name, text) {
			names = append(names, name)
		}
	}
	return names
}

// profile describes a worker that a test plays itself.
func profile() protocol.Profile {
	return protocol.Profile{Worker: "played", Cores: 1, Memory: 1 << 30, KernelVersion: chain.Version, PilotVersion: protocol.PilotVersion}
}

// leaveUncollected has a detached study computed, and then kills its worker, so
// that the samples can come only from the store.
func (c *cluster) leaveUncollected(r request) (dir string) {
	worker := c.startWorker()
	dir, _ = c.detach(r)
	c.awaitPhase(protocol.PhaseDone)
	worker.kill()
	return dir
}
