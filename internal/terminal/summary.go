package terminal

import (
	"fmt"
	"strings"

	"github.com/nullswarm/nullswarm/internal/summary"
)

// Summary closes a run.
func (t *Terminal) Summary(s *summary.Study, dir string) error {
	var text strings.Builder
	for _, job := range s.Jobs[:min(len(s.Jobs), 8)] {
		fmt.Fprintf(&text, "%s: %d samples, thinned by %d steps: %s. %s\n", job.Title(), job.Samples, job.Thin, job.Verdict, job.Reason)
		for _, statistic := range job.Statistics {
			if statistic.Finding() {
				fmt.Fprintf(&text, "  %-24s %.6g against %.6g ± %.3g, q = %.2g\n", statistic.Name, statistic.Observed, statistic.Mean, statistic.SD, statistic.Q)
			}
		}
		for _, notice := range job.Notices {
			fmt.Fprintln(&text, " ", notice)
		}
	}
	fmt.Fprintf(&text, "Results are in %s.\n", dir)
	return t.Result(Plain(text.String()))
}
