package export

import "github.com/nullswarm/nullswarm/internal/notice"

var (
	isolatedLost = notice.Define("export-omits-isolated", notice.Warning,
		"An edge list has no place for isolated nodes (this network has {nodes}); "+
			"--format graphml, gml, pajek or mtx keeps them.")
	jobByNumber = notice.Define("export-job-ambiguous", notice.Warning,
		"Took --job {value} as the job {job}. For the dataset named {dataset}, give "+
			"the number of its job.")
	exportUnfinished = notice.Define("export-unfinished", notice.Warning,
		"The job is unfinished, with {samples} of {requested} samples, "+
			"so some numbers are missing.")
	exportBiased = notice.Define("export-biased", notice.Warning,
		"These samples come from accept-all swapping, which is biased.")
)
