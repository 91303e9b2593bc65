package runner

import (
	"fmt"

	"github.com/dustin/go-humanize"

	"github.com/nullswarm/nullswarm/internal/cluster"
	"github.com/nullswarm/nullswarm/internal/exit"
	"github.com/nullswarm/nullswarm/internal/machine"
	"github.com/nullswarm/nullswarm/internal/plan"
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/protocol"
)

const (
	overhead     = 2 << 20   // bytes of summaries, and of an empty store
	storeBacklog = 512 << 20 // bytes of samples that may wait in a local store
)

func size(bytes float64) string { return humanize.IBytes(uint64(min(bytes, 1<<63))) }

// checkpointsSize is the size of one checkpoint for each of a job's chains.
func checkpointsSize(m *results.Manifest, job *results.Job) int64 {
	return min(int64(job.Chains), job.Samples) * (4*job.Arcs + m.Dataset(job.Dataset).SampleSize)
}

// storeLimit leaves room for the inputs, and for the three checkpoints that a
// chain has while one replaces another.
func storeLimit(m *results.Manifest) int64 {
	limit := int64(storeBacklog)
	for i := range m.Jobs {
		job := &m.Jobs[i]
		limit += job.Network.Size + job.Table.Size + 3*checkpointsSize(m, job) + 48*job.Arcs
	}
	return limit
}

// checkDisk refuses a run whose results would not fit.
func (r *Run) checkDisk(plan *plan.Plan, ensembles []*results.Ensemble) error {
	const bytesPerValue, bytesPerDraw = 8 + 12, 52 + 16 // in draws.bin and in draws.tsv
	needed := float64(overhead)
	for _, e := range ensembles {
		job := e.Job
		sample := float64(bytesPerDraw + bytesPerValue*(len(job.Stats)+len(job.Programs)))
		if job.Graphs {
			sample += float64(plan.Manifest.Dataset(job.Dataset).SampleSize)
		}
		needed += sample * float64(job.Samples-e.SampleCount())
		if e.SampleCount() == 0 {
			needed += float64(2 * (job.Network.Size + job.Table.Size + checkpointsSize(plan.Manifest, job)))
		}
	}
	free := float64(machine.FreeDisk(r.Dir))
	if needed > free {
		return fmt.Errorf("the results need about %s, and the disk of %s has %s free: free some space, choose another folder, or ask for fewer --samples or --no-graphs",
			size(needed), r.Dir, size(free))
	}
	if !allComplete(ensembles) {
		r.Terminal.Notice(fmt.Sprintf("Writing about %s to %s (%s free), with seed %d.", size(needed), r.Dir, size(free), plan.Manifest.Request.Seed))
	}
	return nil
}

// checkFit refuses jobs that the one local worker could never take.
func checkFit(ensembles []*results.Ensemble, cluster *cluster.Local) error {
	for _, e := range ensembles {
		if e.Complete() {
			continue
		}
		spec := protocol.Job{Nodes: e.Job.Nodes, Arcs: e.Job.Arcs, BurnIn: e.Job.BurnIn, Thin: e.Job.Thin, Table: protocol.Ref{Size: e.Job.Table.Size}}
		if needed := spec.Memory(e.Survey == nil); needed > cluster.Worker.Memory {
			return fmt.Errorf("job %s needs about %s of memory, and may use %s: raise --memory, or use a larger machine",
				e.Job.Title(), size(float64(needed)), size(float64(cluster.Worker.Memory)))
		}
		for _, name := range e.Job.Programs {
			if cluster.Worker.Programs[name] == nil {
				return exit.Usagef("the program %s has no command: give --program %s='COMMAND'", name, name)
			}
		}
	}
	return nil
}
