package plan

import "github.com/nullswarm/nullswarm/internal/notice"

// Notices about what --loops does to a network's self-loops.
var (
	selfLoopsFixed = notice.Define("self-loops-fixed", notice.Info,
		"Self-loops stay where they are, outside the randomisation and the statistics; "+
			"--loops free or drop changes that.")
	selfLoopsFree = notice.Define("self-loops-free", notice.Info,
		"Self-loops take part in the swaps.")
	selfLoopsDropped = notice.Define("self-loops-dropped", notice.Info,
		"Self-loops were removed.")
)

// Notices about a --target-from file that holds a network.
var (
	targetFromNetwork = notice.Define("target-from-network", notice.Info,
		"The target comes from {path}, a network of {nodes} nodes and {edges} edges.")
	targetReadWithFlags = notice.Define("target-read-with-flags", notice.Warning,
		"The target comes from {path}, a network of {nodes} nodes and {edges} edges. "+
			"It was read with this dataset's flags; to read it otherwise, "+
			"give a table from `nullswarm inspect --write-table`.")
)

// Notices about settings that have no effect.
var (
	acceptAllNotRun = notice.Define("accept-all-not-run", notice.Warning,
		"Accept-all supports only the uniform target, so it is not run for {target}.")
	smoothingUnused = notice.Define("smoothing-unused", notice.Warning,
		"--smoothing has no effect without --target correlated.")
	maxSamplesUnused = notice.Define("max-samples-unused", notice.Warning,
		"--max-samples has no effect without --until-ess.")
)
