package study

import (
	"errors"
	"fmt"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/netfile"
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/internal/target"
	"github.com/nullswarm/nullswarm/protocol"
)

// aim gives a job its target. The generator's label takes the target's
// description and not its odds, whose last bits could differ between releases.
func (d *dataset) aim(job *results.Job, spec target.Spec, sources *densities) (err error) {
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
		if density, job.Fitted, err = d.density(sources); err != nil {
			return err
		}
		if job.Fitted && job.Exact {
			return errors.New("--exact cannot use a target fitted to the tested network itself: give --target-from another network, or use a uniform or assortative target")
		}
		job.Label += fmt.Sprintf(" %v %x", d.Request.Smoothing, density.Digest())
		job.Wanted = wanted(density, d.Directed && !d.Bipartite)
		table, job.Notices, err = target.Correlated(g, density, d.Request.Smoothing)
	}
	if err != nil {
		return err
	}
	blob := protocol.EncodeTable(table)
	job.Table, d.blobs = results.BlobOf(blob), append(d.blobs, blob)
	return nil
}

// density returns the correlations to aim at, and whether they are the dataset's own.
func (d *dataset) density(sources *densities) (_ *target.Density, fitted bool, _ error) {
	if d.Request.TargetFrom == "" {
		return target.Fit(d.network.Graph), true, nil
	}
	source, err := sources.read(&d.Request)
	if err != nil {
		return nil, false, fmt.Errorf("--target-from %w", err)
	}
	d.Notices = append(d.Notices, source.notices...)
	return source.density, d.isSourceOf(source.density), nil
}

func wanted(density *target.Density, directed bool) map[string]results.Number {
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
		own, err := Density(d.read, loops)
		// It fails only on a graph too large to be the source of any density.
		return err == nil && own.Digest() == digest
	}
	return matches("fixed") || len(d.read.Loops) > 0 && matches("free")
}

// Density returns a network's degree correlations, which count self-loops only if they are free.
func Density(n *netfile.Network, loops string) (*target.Density, error) {
	if loops != "free" {
		return target.Fit(n.Graph), nil
	}
	g, err := withLoops(n)
	if err != nil {
		return nil, err
	}
	return target.Fit(g), nil
}
