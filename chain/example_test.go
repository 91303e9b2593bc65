package chain_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/nullswarm/nullswarm/chain"
)

var ring = []chain.Arc{
	{Source: 0, Target: 1},
	{Source: 1, Target: 2},
	{Source: 2, Target: 3},
	{Source: 3, Target: 0},
}

func Example() {
	g, err := chain.NewGraph(4, ring)
	if err != nil {
		log.Fatal(err)
	}
	c, err := chain.New(g, chain.Options{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	for range 3 {
		if err := c.Run(context.Background(), 100); err != nil {
			log.Fatal(err)
		}
		fmt.Println(slices.Collect(c.Graph(nil).All()))
	}
	// Output:
	// [{0 1} {1 2} {2 3} {3 0}]
	// [{0 3} {1 2} {2 0} {3 1}]
	// [{0 2} {1 3} {2 1} {3 0}]
}

// mutualPairs makes a graph exp(reward) times likelier for each mutual pair.
type mutualPairs struct{ reward float64 }

func (p mutualPairs) Change(g chain.View, m *chain.Move) float64 {
	if len(m.Added) == 3 {
		return 0 // a triangle has one-way arcs before and after its reversal
	}
	change := 0.0
	for k, added := range m.Added {
		if g.Has(added.Target, added.Source) {
			change -= p.reward
		}
		if removed := m.Removed[k]; g.Has(removed.Target, removed.Source) {
			change += p.reward
		}
	}
	return change
}

// Of the nine graphs on four nodes with one arc into and out of each, six are
// rings and three are two mutual pairs. With a reward of 1 the latter have
// probability 3e²/(3e² + 6) = 0.787.
func ExampleMeasure() {
	g, err := chain.NewGraph(4, ring)
	if err != nil {
		log.Fatal(err)
	}
	c, err := chain.New(g, chain.Options{Seed: 1, Measure: mutualPairs{reward: 1}})
	if err != nil {
		log.Fatal(err)
	}
	const samples = 100000
	var sample *chain.Graph
	paired := 0.0
	for range samples {
		if err := c.Run(context.Background(), 20); err != nil {
			log.Fatal(err)
		}
		sample = c.Graph(sample)
		if sample.Has(sample.Out(0)[0], 0) {
			paired++
		}
	}
	fmt.Printf("%.2f\n", paired/samples)
	// Output: 0.79
}
