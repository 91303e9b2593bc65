package terminal

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/nullswarm/nullswarm/protocol"
)

const maxStatusRows = 12

// Status prints the state of a cluster. If again is set and the output is a terminal, it clears
// the screen first.
func (t *Terminal) Status(s *protocol.Status, again bool) error {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	cores := 0
	for _, w := range s.Workers {
		cores += w.Cores
	}
	fmt.Fprintf(table, "Leader %s, of %s. Store %s of %s. %s with %s.\n",
		s.Leader, english.Plural(len(s.Coordinators), "coordinator", ""),
		humanize.IBytes(uint64(s.StoreBytes)), humanize.IBytes(uint64(s.StoreLimit)),
		english.Plural(len(s.Workers), "worker", ""), english.Plural(cores, "core", ""))
	for _, w := range s.Workers[:min(len(s.Workers), maxStatusRows)] {
		fmt.Fprintf(table, "  %s\t%d of %d cores busy\t%s\n",
			w.Name, min(w.Leases, w.Cores), w.Cores, humanize.IBytes(uint64(w.Memory)))
	}
	if more := len(s.Workers) - maxStatusRows; more > 0 {
		fmt.Fprintf(table, "  and %d more, which --json lists\n", more)
	}
	if len(s.Studies) == 0 {
		fmt.Fprintln(table, "\nNo studies.")
	}
	for _, study := range s.Studies {
		fmt.Fprintf(table, "\nStudy %s, %s. %s\n",
			study.ID, progressLine(study.Progress), study.Progress.Hindrance)
		for _, job := range study.Jobs[:min(len(study.Jobs), maxStatusRows)] {
			note := oneLine(job.Failure)
			if note == "" && job.Worst != nil {
				note = fmt.Sprintf("R-hat so far at most %.3f (%s)", job.Worst.RHat, job.Worst.Name)
			}
			fmt.Fprintf(table, "  %s\t%s\t%d/%d\t%s\n",
				oneLine(job.Title), job.Phase, job.Samples, job.TotalSamples, note)
		}
		if more := len(study.Jobs) - maxStatusRows; more > 0 {
			fmt.Fprintf(table, "  and %d more jobs, which --json lists\n", more)
		}
	}
	if s.OmittedStudies > 0 {
		fmt.Fprintf(table, "\nNewer studies that are not shown: %d. Name one to see it.\n",
			s.OmittedStudies)
	}
	if err := table.Flush(); err != nil {
		return err
	}
	if again && terminalWidth(t.out) > 0 {
		return t.Result("\x1b[H\x1b[2J" + Sanitise(text.String()))
	}
	return t.Result(Sanitise(text.String()))
}
