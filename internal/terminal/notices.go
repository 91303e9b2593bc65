package terminal

import (
	"github.com/nullswarm/nullswarm/internal/notice"
	"github.com/nullswarm/nullswarm/internal/report/phrase"
)

// skippedDatasetsTotal stands for all the notices of kind summary.DatasetSkipped.
var skippedDatasetsTotal = notice.Define("skipped-datasets-total", notice.Warning,
	"Skipped {datasets}; the report says why.")

// A datasetCount is a phrase such as "1 dataset" in a sentence.
type datasetCount int

func (n datasetCount) String() string { return phrase.Count(int(n), "dataset") }
