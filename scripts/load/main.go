// Command load measures a cluster of real coordinators on loopback under many
// simulated workers. They compute nothing, but otherwise behave like real workers: each
// has its own TLS connection, sends heartbeats, stores blobs and commits them.
//
//	go run ./scripts/load -binary ./nullswarm
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"syscall"
	"time"

	"github.com/spf13/pflag"
	"golang.org/x/sync/errgroup"

	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/internal/cluster"
	"github.com/nullswarm/nullswarm/internal/monitor"
	"github.com/nullswarm/nullswarm/internal/setup"
)

var (
	binary       = flag.String("binary", "./nullswarm", "the nullswarm binary for the coordinators")
	coordinators = flag.Int("coordinators", 3, "1, 3 or 5")
	port         = flag.Int("port", 24220, "the first of four loopback ports for each coordinator")
	workers      = flag.Int("workers", 500, "simulated workers, of one core each")
	chains       = flag.Int("chains", 10000, "chains, in one job")
	commits      = flag.Int64("commits", 2, "commits in each chain")
	pause        = flag.Duration("pause", 1500*time.Millisecond,
		"simulated work before each commit; 0 measures the highest throughput")
	blobSize = flag.Int("blob", 4096, "bytes in each segment, and in each checkpoint")
	detach   = flag.Bool("detach", false,
		"collect nothing, so that every segment stays in the store")
	limit = flag.Duration("limit", 10*time.Minute, "time after which the run is abandoned")
)

func main() {
	flag.Parse()
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	ctx, cancel := context.WithTimeout(ctx, *limit)
	defer cancel()
	dir, err := os.MkdirTemp("", "nullswarm-load-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)

	var cluster setup.Cluster
	for i := range *coordinators {
		cluster.Coordinators = append(cluster.Coordinators, fmt.Sprintf("127.0.0.1:%d", *port+4*i))
	}
	if _, err := cluster.Write(dir); err != nil {
		return err
	}
	var processes []*coordinatorProcess
	for i := range *coordinators {
		c, err := startCoordinator(filepath.Join(dir, fmt.Sprintf("coordinator-%d.yaml", i+1)))
		if err != nil {
			return err
		}
		defer c.stop()
		processes = append(processes, c)
	}
	worker, workerErr := readSettings(filepath.Join(dir, "worker.yaml"))
	client, clientErr := readSettings(filepath.Join(dir, "client.yaml"))
	if err := errors.Join(workerErr, clientErr); err != nil {
		return err
	}
	return measure(ctx, &simulation{worker: worker, client: client}, processes)
}

func readSettings(file string) (*config.Node, error) {
	values, err := config.Load(pflag.NewFlagSet("", pflag.ContinueOnError), file)
	if err != nil {
		return nil, err
	}
	settings, err := values.Node()
	return &settings, err
}

// A coordinatorProcess is a running coordinator, with the highest value seen for each metric.
type coordinatorProcess struct {
	settings *config.Node
	cmd      *exec.Cmd
	peaks    map[string]float64
}

func startCoordinator(file string) (*coordinatorProcess, error) {
	settings, err := readSettings(file)
	if err != nil {
		return nil, err
	}
	c := &coordinatorProcess{
		settings: settings,
		cmd:      exec.Command(*binary, "coordinator", "--config", file, "--log-level", "error"),
		peaks:    map[string]float64{},
	}
	c.cmd.Stderr = os.Stderr
	return c, c.cmd.Start()
}

func (c *coordinatorProcess) stop() {
	_ = c.cmd.Process.Kill() // It may have ended already.
	_ = c.cmd.Wait()
}

var metricLine = regexp.MustCompile(`(?m)^(\w+) (\S+)$`)

func (c *coordinatorProcess) readMetrics(ctx context.Context) {
	page, _ := cluster.Probe(ctx, c.settings, monitor.Metrics) // A missed reading does no harm.
	for _, match := range metricLine.FindAllStringSubmatch(page, -1) {
		value, _ := strconv.ParseFloat(match[2], 64)
		c.peaks[match[1]] = max(c.peaks[match[1]], value)
	}
}

func measure(ctx context.Context, s *simulation, processes []*coordinatorProcess) error {
	ctx, finish := context.WithCancel(ctx)
	defer finish()
	group, ctx := errgroup.WithContext(ctx)
	if err := s.start(ctx, group); err != nil {
		return err
	}
	began := time.Now()
	group.Go(func() error {
		for ctx.Err() == nil {
			for _, c := range processes {
				c.readMetrics(ctx)
			}
			sleep(ctx, time.Second)
		}
		return nil
	})
	err := s.runStudy(ctx)
	took := time.Since(began)
	finish()
	if cause := group.Wait(); err != nil {
		return errors.Join(err, cause)
	}

	slices.Sort(s.latencies)
	count := len(s.latencies)
	fmt.Printf("%d workers, %d chains, %d coordinators, blobs of %d bytes\n",
		*workers, *chains, *coordinators, *blobSize)
	fmt.Printf("%d commits in %.1f s: %.0f a second; %d leases lost\n",
		count, took.Seconds(), float64(count)/took.Seconds(), s.lost)
	fmt.Printf("a commit with its two blobs takes %v (median), %v (99th percentile)\n",
		s.latencies[count/2].Round(time.Millisecond),
		s.latencies[count*99/100].Round(time.Millisecond))
	for _, c := range processes {
		fmt.Printf("%s: peak memory %.0f MiB, %.2f ms of CPU a commit", c.settings.Name,
			c.peaks["process_resident_memory_bytes"]/(1<<20),
			1000*c.peaks["process_cpu_seconds_total"]/float64(count))
		if c.peaks["nullswarm_leading"] > 0 {
			fmt.Printf("; led %.0f workers, with at most %.0f MiB in the store",
				c.peaks["nullswarm_workers"], c.peaks["nullswarm_store_bytes"]/(1<<20))
		}
		fmt.Println()
	}
	return nil
}

func sleep(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}
