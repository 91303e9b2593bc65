package stats_test

import (
	"testing"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/netfile"
	"github.com/nullswarm/nullswarm/internal/stats"
)

// BenchmarkMeasure times the default statistics on randomised real networks. It
// cycles through many samples, so that the processor cannot learn their branches.
func BenchmarkMeasure(b *testing.B) {
	for _, c := range []struct {
		name, file string
		samples    int
	}{
		{"coli", "coliInterNoAutoRegVec.txt", 256},
		{"harbison", "harbison_anycond001.edges.tsv", 64},
		{"email", "email-Eu-core.txt.gz", 16},
		{"wiki-Vote", "wiki-Vote.txt", 8},
		{"Slashdot", "soc-Slashdot0902.txt.gz", 2},
	} {
		b.Run(c.name, func(b *testing.B) {
			network, err := netfile.Read("../../../shared/data/networks/"+c.file, netfile.Options{})
			if err != nil {
				b.Skip(err)
			}
			benchmarkMeasure(b, network.Graph, c.samples)
		})
	}
	b.Run("ten arcs", func(b *testing.B) {
		var arcs []chain.Arc
		for u := range uint32(10) {
			arcs = append(arcs, chain.Arc{Source: u % 6, Target: (u + 1 + u/6) % 6})
		}
		g, err := chain.NewGraph(6, arcs)
		if err != nil {
			b.Fatal(err)
		}
		benchmarkMeasure(b, g, 4096)
	})
}

func benchmarkMeasure(b *testing.B, input *chain.Graph, samples int) {
	sampler, err := chain.New(input, chain.Options{Seed: 1})
	if err != nil {
		b.Fatal(err)
	}
	graphs := make([]*chain.Graph, samples)
	for i := range graphs {
		if err := sampler.Run(b.Context(), 10*int64(input.Arcs())); err != nil {
			b.Fatal(err)
		}
		graphs[i] = sampler.Graph(new(chain.Graph))
	}
	meter, err := stats.NewMeter(input, stats.Options{}, []string{"default"})
	if err != nil {
		b.Fatal(err)
	}
	draws := make([]float64, meter.Width())
	meter.Measure(input, draws)
	for i := 0; b.Loop(); i++ {
		meter.Measure(graphs[i%samples], draws)
	}
}
