package plan

import (
	"errors"
	"fmt"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/internal/target"
	"github.com/nullswarm/nullswarm/network"
	"github.com/nullswarm/nullswarm/protocol"
)

// setTarget computes the job's table of odds from spec. The label that keys the random
// generator includes the target's description but not its odds, because their last bits
// could differ between releases.
func (d *dataset) setTarget(job *results.Job, spec target.Spec, cache *densityCache) (err error) {
	g := d.network.Graph
	job.Target = spec.String()
	job.Label += " " + job.Target
	var table *chain.Table
	switch spec.Kind {
	case target.KindUniform:
		return nil
	case target.KindAssortative:
		table, job.Notices, err = target.Assortative(g, spec.J)
	case target.KindCorrelated:
		var density *target.Density
		density, job.Fitted, err = d.density(cache)
		if err != nil {
			return err
		}
		if job.Fitted && job.Exact {
			return errors.New("--exact cannot use a target fitted to the tested network itself: " +
				"give --target-from another network, or use a uniform or assortative target")
		}
		job.Label += fmt.Sprintf(" %v %x", d.Request.Smoothing, density.Digest())
		job.Wanted = targetAssortativities(density, d.Directed && !d.Bipartite)
		table, job.Notices, err = target.Correlated(g, density, d.Request.Smoothing)
	}
	if err != nil {
		return err
	}
	blob := protocol.EncodeTable(table)
	job.Table = results.BlobOf(blob)
	d.blobs = append(d.blobs, blob)
	return nil
}

// density returns the degree correlations of a correlated target, and whether they are
// the dataset's own.
func (d *dataset) density(cache *densityCache) (_ *target.Density, fitted bool, _ error) {
	if d.Request.TargetFrom == "" {
		return target.Fit(d.network.Graph), true, nil
	}
	source, err := cache.get(&d.Request)
	if err != nil {
		return nil, false, fmt.Errorf("--target-from %w", err)
	}
	d.Notices = append(d.Notices, source.notices...)
	return source.density, d.isSourceOf(source.density), nil
}

// targetAssortativities returns the assortativities of density, by the names of the statistics.
func targetAssortativities(density *target.Density, directed bool) map[string]results.Number {
	r := density.Assortativities()
	if !directed {
		return map[string]results.Number{"assortativity": results.Number(r[0])}
	}
	byName := map[string]results.Number{}
	for k, ends := range []string{"out_in", "out_out", "in_in", "in_out"} {
		byName["assortativity_"+ends] = results.Number(r[k])
	}
	return byName
}

// isSourceOf reports whether a density is the dataset's own, with or without its self-loops.
func (d *dataset) isSourceOf(density *target.Density) bool {
	digest := density.Digest()
	matches := func(loops string) bool {
		own, err := Density(d.original, loops)
		// Density fails only on a graph too large to be the source of any density.
		return err == nil && own.Digest() == digest
	}
	return matches("fixed") || len(d.original.Loops) > 0 && matches("free")
}

// Density returns a network's degree correlations. They include the self-loops only if
// loops is "free".
func Density(n *network.Network, loops string) (*target.Density, error) {
	if loops != "free" {
		return target.Fit(n.Graph), nil
	}
	g, err := withLoops(n)
	if err != nil {
		return nil, err
	}
	return target.Fit(g), nil
}
