package stats_test

import (
	"flag"
	"testing"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/netfile"
	"github.com/nullswarm/nullswarm/internal/stats"
)

var networkFile = flag.String("network", "../../examples/go-imports.tsv",
	"the network for BenchmarkMeasure")

// BenchmarkMeasure times the default statistics on a randomised network. It cycles
// through samples with a million arcs in total, so that the processor's branch
// predictor cannot learn them.
func BenchmarkMeasure(b *testing.B) {
	network, err := netfile.Read(*networkFile, netfile.Options{})
	if err != nil {
		b.Fatal(err)
	}
	input := network.Graph
	sampler, err := chain.New(input, chain.Options{Seed: 1})
	if err != nil {
		b.Fatal(err)
	}
	graphs := make([]*chain.Graph, 1+1_000_000/(input.Arcs()+1))
	for i := range graphs {
		if err := sampler.Run(b.Context(), 10*int64(input.Arcs())); err != nil {
			b.Fatal(err)
		}
		graphs[i] = sampler.Graph(nil)
	}
	meter, err := stats.NewMeter(input, stats.Options{}, []string{"default"})
	if err != nil {
		b.Fatal(err)
	}
	draws := make([]float64, meter.Width())
	meter.Measure(input, draws)
	for i := 0; b.Loop(); i++ {
		meter.Measure(graphs[i%len(graphs)], draws)
	}
}
