package collector

import "github.com/nullswarm/nullswarm/internal/notice"

var (
	samplesDamaged = notice.Define("samples-damaged", notice.Info,
		"Some samples will be computed again ({cause}).")
	checkpointLost = notice.Define("checkpoint-lost", notice.Info,
		"Chain {chain} of {job} starts again from its seed, with the same result: {cause}.")
)
