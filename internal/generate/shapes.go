// Package generate builds graphs: small families whose ensembles are known
// exactly, large heavy-tailed ones, and a graph with any feasible degrees.
package generate

import (
	"fmt"

	"github.com/nullswarm/nullswarm/chain"
)

// maxCore is the largest k for which k(k−1)+1 arcs fit in a graph.
const maxCore = 46341

// SplitFlow returns the graph with an arc from node 0 to each of the nodes 1 to k, and
// from each of those to node k+1. Of the k(k−1)+1 graphs with these degrees, this one has
// the highest mobility.
func SplitFlow(k int) (*chain.Graph, error) {
	if k < 1 || k > chain.MaxSize/2 {
		return nil, fmt.Errorf("a split flow with K = %d: K must be from 1 to %d",
			k, chain.MaxSize/2)
	}
	sink := uint32(k + 1)
	arcs := make([]chain.Arc, 0, 2*k)
	for u := uint32(1); u < sink; u++ {
		arcs = append(arcs, chain.Arc{Source: 0, Target: u}, chain.Arc{Source: u, Target: sink})
	}
	return chain.NewGraph(k+2, arcs)
}

// NearlyHardcore returns the complete graph on the nodes 0 to k−1, plus the separate arc
// k→k+1. Of the k(k−1)+1 graphs with these degrees, this one has the highest mobility.
func NearlyHardcore(k int) (*chain.Graph, error) {
	if k < 2 || k > maxCore {
		return nil, fmt.Errorf("a nearly hardcore graph with K = %d: K must be from 2 to %d",
			k, maxCore)
	}
	core := uint32(k)
	arcs := make([]chain.Arc, 0, k*(k-1)+1)
	for u := range core {
		for v := range core {
			if u != v {
				arcs = append(arcs, chain.Arc{Source: u, Target: v})
			}
		}
	}
	return chain.NewGraph(k+2, append(arcs, chain.Arc{Source: core, Target: core + 1}))
}

// Ring returns the directed cycle 0→1→…→n−1→0.
func Ring(n int) (*chain.Graph, error) {
	if n < 2 || n > chain.MaxSize {
		return nil, fmt.Errorf("a ring of %d nodes: it must have from 2 to %d", n, chain.MaxSize)
	}
	arcs := make([]chain.Arc, n)
	for u := range arcs {
		arcs[u] = chain.Arc{Source: uint32(u), Target: uint32((u + 1) % n)}
	}
	return chain.NewGraph(n, arcs)
}
