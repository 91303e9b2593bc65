package study

import (
	"errors"
	"fmt"
	"sync"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/config"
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
		own := target.Fit(g)
		density := own
		if d.Request.TargetFrom != "" {
			if density, err = sources.read(d.Request.TargetFrom, d.Request.Input); err != nil {
				return err
			}
		}
		if job.Fitted = density.Digest() == own.Digest(); job.Fitted && job.Exact {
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

// densities reads each --target-from file once.
type densities struct {
	mu    sync.Mutex
	known map[densitySource]*target.Density
}

type densitySource struct {
	file  string
	input config.Input
}

// read takes a table file, or a network that is read as the dataset was.
func (s *densities) read(file string, input config.Input) (*target.Density, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	source := densitySource{file, input}
	if s.known[source] != nil {
		return s.known[source], nil
	}
	if target.IsTableFile(head(file)) {
		rows, err := netfile.ReadRows(file)
		if err != nil {
			return nil, fmt.Errorf("--target-from %w", err)
		}
		if s.known[source], err = target.ParseDensity(rows); err != nil {
			return nil, fmt.Errorf("--target-from %s: %w", file, err)
		}
		return s.known[source], nil
	}
	reading, err := Read(file, input)
	if err != nil {
		return nil, fmt.Errorf("--target-from %w", err)
	}
	s.known[source] = target.Fit(reading.Graph)
	return s.known[source], nil
}
