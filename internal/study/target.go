package study

import (
	"errors"
	"fmt"
	"slices"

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
		source := &sourced{density: target.Fit(g)}
		job.Fitted = true
		if d.Request.TargetFrom != "" {
			if source, err = sources.read(&d.Request); err != nil {
				return fmt.Errorf("--target-from %w", err)
			}
			d.Notices, job.Fitted = append(d.Notices, source.notices...), d.isSourceOf(source.density)
		}
		if job.Fitted && job.Exact {
			return errors.New("--exact cannot use a target fitted to the tested network itself: give --target-from another network, or use a uniform or assortative target")
		}
		density := source.density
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
	return slices.ContainsFunc([]string{"fixed", "free"}, func(loops string) bool {
		own, err := Density(d.read, loops)
		return err == nil && own.Digest() == density.Digest()
	})
}

// Density returns a network's degree correlations, which count self-loops only if they are free.
func Density(n *netfile.Network, loops string) (*target.Density, error) {
	if loops != "free" || len(n.Loops) == 0 {
		return target.Fit(n.Graph), nil
	}
	g, err := withLoops(n)
	if err != nil {
		return nil, err
	}
	return target.Fit(g), nil
}
