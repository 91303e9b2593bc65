package chain_test

import (
	"flag"
	"runtime"
	"sync"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/netfile"
	"github.com/nullswarm/nullswarm/internal/stats"
	"github.com/nullswarm/nullswarm/internal/target"
)

// scripts/benchmark.py runs these beside igraph and graph-tool.
var (
	networkFile = flag.String("network", "../examples/go-imports.tsv", "the network for the kernel's benchmarks")
	bareBurnIn  = flag.Int64("burn-in", 80000, "steps, for BenchmarkBareRun")
	bareThin    = flag.Int64("thin", 10000, "steps, for BenchmarkBareRun")

	readNetwork = sync.OnceValues(func() (*netfile.Reading, error) { return netfile.Read(*networkFile, netfile.Options{}) })
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func liveBytes() float64 {
	var memory runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&memory)
	return float64(memory.HeapAlloc)
}

const benchSteps = 1 << 16

func benchmarkKernel(b *testing.B, o chain.Options) {
	g := must(readNetwork()).Graph
	before := liveBytes()
	c := must(chain.New(g, o))
	sample := c.Graph(nil)
	if err := c.Run(b.Context(), 2*int64(g.Arcs())); err != nil {
		b.Fatal(err)
	}
	size, accepted := liveBytes()-before, c.Accepted()
	for b.Loop() {
		if err := c.Run(b.Context(), benchSteps); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*benchSteps), "ns/step")
	b.ReportMetric(float64(b.Elapsed())/float64(c.Accepted()-accepted), "ns/swap")
	b.ReportMetric(size/float64(sample.Arcs()), "B/arc") // the chain and one sample
}

func BenchmarkCanonical(b *testing.B) { benchmarkKernel(b, chain.Options{}) }

func BenchmarkHold(b *testing.B) { benchmarkKernel(b, chain.Options{Kernel: chain.Hold}) }

func benchmarkCorrelated(b *testing.B, kernel chain.Kernel) {
	g := must(readNetwork()).Graph
	table, _, err := target.Correlated(g, target.Fit(g), 0.1)
	benchmarkKernel(b, chain.Options{Kernel: kernel, Measure: must(table, err)})
}

func BenchmarkCorrelatedCanonical(b *testing.B) { benchmarkCorrelated(b, chain.Canonical) }

func BenchmarkCorrelatedHold(b *testing.B) { benchmarkCorrelated(b, chain.Hold) }

func BenchmarkMemoryLimit(b *testing.B) {
	c := must(chain.New(must(readNetwork()).Graph, chain.Options{Kernel: chain.Hold}))
	for b.Loop() {
		c.TouchMemory(16 * benchSteps)
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*16*benchSteps), "ns/step")
}

// BenchmarkBareRun does a default run's steps and statistics, and nothing else.
func BenchmarkBareRun(b *testing.B) {
	const chains, samples = 16, 1000
	g, names := must(readNetwork()).Graph, must(stats.Resolve(stats.Options{}, nil))
	for b.Loop() {
		var workers errgroup.Group
		workers.SetLimit(runtime.GOMAXPROCS(0))
		for stream := range uint64(chains) {
			workers.Go(func() error {
				c, meter := must(chain.New(g, chain.Options{Stream: stream})), must(stats.NewMeter(g, stats.Options{}, names))
				sample, draw := new(chain.Graph), make([]float64, meter.Width())
				err := c.Run(b.Context(), *bareBurnIn)
				for i := stream; i < samples && err == nil; i += chains {
					err = c.Run(b.Context(), *bareThin)
					meter.Measure(c.Graph(sample), draw)
				}
				return err
			})
		}
		if err := workers.Wait(); err != nil {
			b.Fatal(err)
		}
	}
}
