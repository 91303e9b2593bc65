package target

import (
	"testing"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/protocol"
)

// The tables are part of the sampler version, and the same on every processor. If this test
// fails, restore the arithmetic or open a new version; never change a digest.
func TestTablesKeepTheirBits(t *testing.T) {
	g, binned := powerLaw(300, 1500, 1), manyClasses()
	undirected, small := symmetrised(g), powerLaw(40, 120, 2)
	for _, c := range []struct {
		name               string
		g, from            *chain.Graph
		sigma              float64
		version1, version2 string
	}{
		{"directed", g, g, 0.1, "452791584485d151", "11935d82f0dc8124"},
		{"unsmoothed", g, g, 0, "ccf2b488370b79d0", "4d7cb8b7299ebb9f"},
		{"undirected", undirected, undirected, 0.1, "92c93f11aa4c5ede", "691dc78b2548c3f0"},
		{"from another", g, small, 0.1, "a3ef288bf5ddbe6f", "5ce98c9ef67b46de"},
		{"from another, unsmoothed", g, small, 0, "e9dd111232a6c557", "718cea8fc20e9308"},
		{"binned", binned, binned, 0.01, "44b511ef96bbc5b5", "62e8041400747757"},
	} {
		for pairs, want := range []string{allPairs: c.version1, distinctPairs: c.version2} {
			table := mustCorrelateBy(t, pairRule(pairs), c.g, Fit(c.from), c.sigma)
			if got := protocol.Digest(protocol.EncodeTable(table))[:16]; got != want {
				t.Errorf("%s, pair rule %d: got %s, want %s", c.name, pairs, got, want)
			}
		}
	}
}
