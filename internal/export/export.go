// Package export writes a job's samples in formats that other tools read.
package export

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/durable"
	"github.com/nullswarm/nullswarm/internal/notice"
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/internal/usage"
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
	OnNotice func(notice.Notice)
}

// Run exports samples from the results folder dir, reading one sample at a time.
func Run(ctx context.Context, dir string, o Options) error {
	extension, err := network.Extension(o.Format)
	if err != nil {
		return usage.Mark(err)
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
		return e.EachNetwork(input, entries, func(sample int64, n *network.Network) error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return write(sample, n)
		})
	}
	tabular := o.Format == "edges" || o.Format == "csv"
	if isolated := countIsolated(input); tabular && isolated > 0 {
		o.OnNotice(isolatedLost.With(isolated))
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
		return usage.Errorf("a %s file holds one sample: add -o DIR for a file each, "+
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
		o.OnNotice(jobByNumber.With(o.Job, job.Title(), o.Job))
	}
	if err := job.CheckHasGraphs(); err != nil {
		return nil, nil, err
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
		return nil, nil, usage.Errorf("job %s has no sample in that range: "+
			"it holds %d of %d, numbered from 0", job.Title(), e.SampleCount(), job.Samples)
	}
	if !e.Complete() {
		o.OnNotice(exportUnfinished.With(e.SampleCount(), job.Samples))
	}
	if job.Kernel == chain.AcceptAll.String() {
		o.OnNotice(exportBiased.With())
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
		return nil, usage.Errorf("choose one of the folder's %d jobs with --job NUMBER:%s",
			len(m.Jobs), strings.Join(list, ""))
	}
	return found, nil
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
