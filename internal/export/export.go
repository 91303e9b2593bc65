// Package export writes a job's samples in formats that other tools read.
package export

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/durable"
	"github.com/nullswarm/nullswarm/internal/exit"
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/network"
	"github.com/nullswarm/nullswarm/protocol"
)

// Options choose what to export, and how.
type Options struct {
	Job      string // a number, an ID or a dataset's name; empty if there is one job
	From, To int64  // the first and the last sample to export
	Format   string
	Dir      string // gets one file for each sample; if it is empty, samples go to Out
	Out      io.Writer
	Notice   func(string)
}

// Run exports samples from the results folder dir, reading one sample at a time.
func Run(ctx context.Context, dir string, o Options) error {
	extension, err := network.Extension(o.Format)
	if err != nil {
		return exit.With(exit.Usage, err)
	}
	folder, err := results.Open(dir)
	if err != nil {
		return err
	}
	e, entries, err := selectSamples(folder, &o)
	if err != nil {
		return err
	}
	input, err := folder.Network(e.Job)
	if err != nil {
		return err
	}
	each := func(write func(int64, *network.Network) error) error {
		return e.EachSample(input.Graph, entries, func(sample int64, g *chain.Graph) error {
			n, err := sampleNetwork(input, g, e.Job.Model == chain.FreeLoops.String())
			err = errors.Join(err, ctx.Err())
			if err != nil {
				return err
			}
			return write(sample, n)
		})
	}
	tabular := o.Format == "edges" || o.Format == "csv"
	if isolated := countIsolated(input); tabular && isolated > 0 {
		o.Notice(fmt.Sprintf("An edge list has no place for isolated nodes (this network has %d); "+
			"--format graphml, gml, pajek or mtx keeps them.", isolated))
	}
	switch {
	case o.Dir != "":
		if err := os.MkdirAll(o.Dir, 0o777); err != nil {
			return err
		}
		digits := len(strconv.FormatInt(e.Job.Samples-1, 10))
		return each(func(sample int64, n *network.Network) error {
			path := filepath.Join(o.Dir, fmt.Sprintf("sample-%0*d%s", digits, sample, extension))
			return durable.Replace(path, func(w io.Writer) error {
				return network.Write(w, o.Format, n)
			})
		})
	case tabular:
		table := network.NewLongTable(o.Out, o.Format, input.Names)
		if err := each(table.Write); err != nil {
			return err
		}
		return table.Flush()
	case len(entries) > 1:
		return exit.Usagef("a %s file holds one sample: add -o DIR for a file each, "+
			"or choose one with --from N --to N", o.Format)
	}
	return each(func(_ int64, n *network.Network) error {
		return network.Write(o.Out, o.Format, n)
	})
}

// selectSamples returns the ensemble and the entries that o asks for.
func selectSamples(folder *results.Folder, o *Options) (*results.Ensemble, []results.Entry, error) {
	job, err := findJob(folder.Manifest, o.Job)
	if err != nil {
		return nil, nil, err
	}
	if job.Dataset != o.Job && folder.Manifest.Dataset(o.Job) != nil {
		o.Notice(fmt.Sprintf("Took --job %s as the job %s. For the dataset named %[1]s, give "+
			"the number of its job.", o.Job, job.Title()))
	}
	if !job.Graphs {
		return nil, nil, exit.Usagef("job %s was run with --no-graphs: run it in another folder "+
			"without that, with --seed %d, to get the same samples", job.Title(), job.Seed)
	}
	e, err := folder.Ensemble(job)
	if err != nil {
		return nil, nil, err
	}
	entries, err := e.Entries()
	if err != nil {
		return nil, nil, err
	}
	entries = slices.DeleteFunc(entries, func(entry results.Entry) bool {
		return entry.Sample < o.From || entry.Sample > o.To
	})
	if len(entries) == 0 {
		return nil, nil, exit.Usagef("job %s has no sample in that range: "+
			"it holds %d of %d, numbered from 0", job.Title(), e.SampleCount(), job.Samples)
	}
	if !e.Complete() {
		o.Notice(fmt.Sprintf("The job is unfinished, with %d of %d samples, "+
			"so some numbers are missing.", e.SampleCount(), job.Samples))
	}
	if job.Kernel == chain.AcceptAll.String() {
		o.Notice("These samples come from accept-all swapping, which is biased.")
	}
	return e, entries, nil
}

// findJob returns the job with the given number or ID, or else the only job of the dataset with
// that name. An empty name matches the folder's only job.
func findJob(m *results.Manifest, name string) (*results.Job, error) {
	const maxListed = 20
	var found *results.Job
	var matches int
	var list []string
	for i := range m.Jobs {
		job := &m.Jobs[i]
		if name == strconv.Itoa(i) || name == job.ID {
			return job, nil
		}
		if name == "" || name == job.Dataset {
			found = job
			matches++
		}
		if i < maxListed {
			list = append(list, fmt.Sprintf("\n  %d  %s", i, job.Title()))
		}
	}
	if matches != 1 {
		return nil, exit.Usagef("choose one of the folder's %d jobs with --job NUMBER:%s",
			len(m.Jobs), strings.Join(list, ""))
	}
	return found, nil
}

// sampleNetwork adds the input's node names and fixed self-loops to the sample g. If freeLoops is
// set, the self-loops of g are moved from the graph to the list of loops.
func sampleNetwork(
	input *protocol.Network, g *chain.Graph, freeLoops bool,
) (n *network.Network, err error) {
	n = &network.Network{
		Names:    input.Names,
		Side:     input.Side,
		Graph:    g,
		Loops:    input.Loops,
		Directed: input.Directed,
	}
	if !freeLoops {
		return n, nil
	}
	arcs := make([]chain.Arc, 0, g.Arcs())
	for a := range g.All() {
		if a.Source == a.Target {
			n.Loops = append(n.Loops, a.Source)
		} else {
			arcs = append(arcs, a)
		}
	}
	n.Graph, err = chain.NewGraph(g.Nodes(), arcs)
	return n, err
}

func countIsolated(n *protocol.Network) (count int) {
	for u := range uint32(n.Graph.Nodes()) {
		_, hasLoop := slices.BinarySearch(n.Loops, u)
		if !hasLoop && len(n.Graph.Out(u))+len(n.Graph.In(u)) == 0 {
			count++
		}
	}
	return count
}
