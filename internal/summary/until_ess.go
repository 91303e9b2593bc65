package summary

import (
	"math"

	"github.com/nullswarm/nullswarm/internal/infer"
	"github.com/nullswarm/nullswarm/internal/results"
)

// SamplesForESS returns the number of samples that a complete job needs to meet --until-ess. If
// the job already has enough, that is its current number. The result depends only on the draws,
// so a job stops at the same sample however it was run.
func SamplesForESS(e *results.Ensemble) (int64, error) {
	job := e.Job
	if job.UntilESS == 0 || job.Samples >= job.MaxSamples || e.Survey.Single {
		return job.Samples, nil
	}
	draws, err := e.Draws()
	if err != nil {
		return 0, err
	}
	least := math.Inf(1)
	for k, column := range e.Survey.Columns {
		d := infer.Diagnose(draws.Chains(k))
		switch {
		case !math.IsNaN(d.BulkESS):
			// Round down, because the last bits may differ between processors.
			least = min(least, math.Floor(d.BulkESS))
		case !d.Constant && !d.Rare && column.Undefined == "": // the chains are too short to tell
			least = 0
		}
	}
	if least >= float64(job.UntilESS) {
		return job.Samples, nil
	}
	growth := min(max(1.1*float64(job.UntilESS)/least, 1.1), 4)
	chains := int64(job.Chains)
	return min((int64(growth*float64(job.Samples))/chains+1)*chains, job.MaxSamples), nil
}
