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

	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/internal/cluster"
	"github.com/nullswarm/nullswarm/internal/collector"
	"github.com/nullswarm/nullswarm/internal/feature"
	"github.com/nullswarm/nullswarm/internal/monitor"
	"github.com/nullswarm/nullswarm/protocol"
)

// Ports are taken in order, from below the system's range of ephemeral ports.
var (
	firstPort  = 10000 + rand.IntN(9000)
	portsTaken atomic.Int64
)

// freeAddress returns the address of the first of four consecutive free ports.
func freeAddress() string {
	for {
		first := firstPort + int(portsTaken.Add(4))
		free := 0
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

// A testCluster is a folder that init wrote, and the coordinators started from it.
type testCluster struct {
	t            *testing.T
	dir          string
	coordinators []*process
	conn         *bus.Conn // a client connection, opened by the first call of status
}

// initCluster writes the settings files of a cluster, and starts no coordinator.
func initCluster(t *testing.T, size int, flags ...string) *testCluster {
	t.Helper()
	c := &testCluster{t: t, dir: t.TempDir(), coordinators: make([]*process, size)}
	var addresses []string
	for range size {
		addresses = append(addresses, freeAddress())
	}
	args := []string{"init", c.dir, "--coordinators", strings.Join(addresses, ",")}
	start(t, append(args, flags...)...).awaitExit(0)
	return c
}

// startCluster makes the test parallel, and starts coordinators with the flags.
func startCluster(t *testing.T, size int, flags ...string) *testCluster {
	t.Helper()
	t.Parallel()
	c := initCluster(t, size)
	for i := range size {
		c.startCoordinator(i, flags...)
	}
	return c
}

func coordinatorName(i int) string { return fmt.Sprintf("coordinator-%d", i+1) }

func (c *testCluster) configFile(name string) string { return filepath.Join(c.dir, name+".yaml") }

func (c *testCluster) dataDir(i int) string {
	return filepath.Join(c.dir, coordinatorName(i)+".data")
}

// startAs starts a command with the settings file of the named role or coordinator.
func (c *testCluster) startAs(name string, args ...string) *process {
	c.t.Helper()
	return start(c.t, append(args, "--config", c.configFile(name))...)
}

func (c *testCluster) startCoordinator(i int, flags ...string) {
	c.coordinators[i] = c.startAs(coordinatorName(i), append([]string{"coordinator"}, flags...)...)
}

func (c *testCluster) startWorker(flags ...string) *process {
	return c.startAs("worker", append([]string{"worker", "--workers", "1"}, flags...)...)
}

func (c *testCluster) client(args ...string) *process {
	c.t.Helper()
	return c.startAs("client", args...)
}

// detach submits a request with --detach, and returns its results folder and its study ID.
func (c *testCluster) detach(r request) (dir, study string) {
	c.t.Helper()
	dir = c.t.TempDir()
	return dir, strings.TrimSpace(c.client(r.args(dir, "--detach", "--quiet")...).awaitExit(0))
}

func (c *testCluster) settings(name string) *config.Node {
	c.t.Helper()
	values, err := config.Load(pflag.NewFlagSet("", pflag.ContinueOnError), c.configFile(name))
	must(c.t, err)
	settings, err := values.Node()
	must(c.t, err)
	return &settings
}

func (c *testCluster) dialWith(settings *config.Node, role protocol.Role) *bus.Conn {
	c.t.Helper()
	conn, err := cluster.Dial(settings, role, slog.New(slog.DiscardHandler))
	must(c.t, err)
	c.t.Cleanup(conn.Close)
	return conn
}

func (c *testCluster) dial(role protocol.Role) *bus.Conn {
	return c.dialWith(c.settings(string(role)), role)
}

// adminSettings returns a client's settings with a coordinator's login, which has all permissions.
func (c *testCluster) adminSettings() *config.Node {
	settings := c.settings("client")
	own := c.settings(coordinatorName(0))
	settings.User = own.User
	settings.Password = own.Password
	return settings
}

func (c *testCluster) status() *protocol.Status {
	c.t.Helper()
	if c.conn == nil {
		c.conn = c.dial(protocol.RoleClient)
	}
	status, err := collector.Status(timeoutContext(c.t), c.conn, "", true)
	must(c.t, err)
	return status
}

// awaitStudy waits until the cluster's only study satisfies wanted, and returns its status.
func (c *testCluster) awaitStudy(
	what string, wanted func(protocol.StudyStatus) bool,
) (study protocol.StudyStatus) {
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

// awaitPhase waits until the study is in the phase and its first job has no leases.
func (c *testCluster) awaitPhase(phase protocol.Phase) protocol.StudyStatus {
	c.t.Helper()
	return c.awaitStudy(string(phase), func(s protocol.StudyStatus) bool {
		return s.Progress.Phase == phase && s.Jobs[0].Running == 0
	})
}

// awaitSamples waits until the study has more than over samples, and returns their number.
func (c *testCluster) awaitSamples(over int64) int64 {
	c.t.Helper()
	study := c.awaitStudy("making progress", func(s protocol.StudyStatus) bool {
		return s.Progress.Samples > over
	})
	return study.Progress.Samples
}

// awaitBlocked waits until the study reports the text as its reason for making no progress,
// and its first job has no leases.
func (c *testCluster) awaitBlocked(text string) protocol.StudyStatus {
	c.t.Helper()
	return c.awaitStudy("blocked with "+text, func(s protocol.StudyStatus) bool {
		return strings.Contains(s.Progress.Hindrance, text) && s.Jobs[0].Running == 0
	})
}

// metric returns a metric of coordinator i, or -1 if it cannot be read.
func (c *testCluster) metric(i int, name string) float64 {
	page, _ := cluster.Probe(c.t.Context(), c.settings(coordinatorName(i)), monitor.Metrics)
	pattern := regexp.MustCompile(`(?m)^nullswarm_` + name + ` (\S+)$`)
	if match := pattern.FindStringSubmatch(page); match != nil {
		value, _ := strconv.ParseFloat(match[1], 64)
		return value
	}
	return -1
}

// awaitReady waits until the store answers and every coordinator is ready.
func (c *testCluster) awaitReady() {
	c.t.Helper()
	c.listBlobs(c.dialWith(c.adminSettings(), protocol.RoleCoordinator), "")
	for i := range c.coordinators {
		eventually(c.t, coordinatorName(i)+" to be ready", func() bool {
			return c.metric(i, "ready") == 1
		})
	}
}

// listBlobs returns the names in the store that contain the text.
func (c *testCluster) listBlobs(conn *bus.Conn, text string) (names []string) {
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

// fakeProfile returns the profile for a test that acts as a worker.
func fakeProfile() protocol.Profile {
	profile := protocol.Profile{
		Worker:        "played",
		Cores:         1,
		Memory:        1 << 30,
		KernelVersion: protocol.BaseVersion,
		PilotVersion:  protocol.BaseVersion,
	}
	profile.Offer(feature.Supported()...)
	return profile
}

// leaveUncollected runs a detached study to its end and kills the worker, so that
// the samples can come only from the store. It returns the results folder.
func (c *testCluster) leaveUncollected(r request) (dir string) {
	worker := c.startWorker()
	dir, _ = c.detach(r)
	c.awaitPhase(protocol.PhaseDone)
	worker.kill()
	return dir
}
