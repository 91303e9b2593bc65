package summary_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/nullswarm/nullswarm"
	"github.com/nullswarm/nullswarm/internal/infer"
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/internal/summary"
	"github.com/nullswarm/nullswarm/network"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// randomNetwork returns a network that the null model could have drawn.
func randomNetwork() *network.Network {
	random := rand.New(rand.NewPCG(1, 2))
	var links []network.Link
	for range 400 {
		ends := random.Perm(100)
		source, target := fmt.Sprint("n", ends[0]), fmt.Sprint("n", ends[1])
		links = append(links, network.Link{Source: source, Target: target})
	}
	return &must(network.New(links, network.ReadOptions{})).Network
}

func TestTheErrorOfAnExactPMatchesItsSpreadOverSeeds(t *testing.T) {
	const seeds, samples = 16, 400
	for _, c := range []struct {
		thin string
		// These bound the ratio of the error to the binomial error.
		least, most float64
	}{{"20steps", 4, 10}, {"1", 2, 6}, {"10", 1, 1.1}} {
		t.Run(c.thin, func(t *testing.T) {
			t.Parallel()
			var p [4]infer.Moments
			var reported, binomial, actual infer.Moments // of variances
			for seed := range seeds {
				study := nullswarm.Study{
					Dir:      filepath.Join(t.TempDir(), "results"),
					Networks: map[string]*network.Network{"random": randomNetwork()},
					Settings: nullswarm.Settings{
						"exact": true, "thin": c.thin, "stats": "assortativity",
						"samples": samples, "seed": seed,
					},
				}
				must(nullswarm.Run(t.Context(), study))
				job := must(summary.Read(must(results.Open(study.Dir)))).Jobs[0]
				for k, s := range job.Statistics {
					p[k].Add(float64(s.P))
					reported.Add(float64(s.PError * s.PError))
					tail := float64(min(s.PGreater, s.PLess))
					binomial.Add(4 * tail * (1 - tail) / samples)
				}
			}
			for k := range p {
				actual.Add(p[k].Variance())
			}
			toActual := math.Sqrt(reported.Mean / actual.Mean)
			toBinomial := math.Sqrt(reported.Mean / binomial.Mean)
			t.Logf("p_error is %.2f times the spread, and %.2f times the binomial error",
				toActual, toBinomial)
			// The spread has 60 degrees of freedom, so its standard error is 9%.
			if toActual < 0.7 || toActual > 1.5 || toBinomial < c.least || toBinomial > c.most {
				t.Fail()
			}
		})
	}
}
