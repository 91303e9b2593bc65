package runner

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/nullswarm/nullswarm/internal/exit"
	"github.com/nullswarm/nullswarm/internal/infer"
	"github.com/nullswarm/nullswarm/internal/report"
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/internal/summary"
	"github.com/nullswarm/nullswarm/internal/terminal"
)

// Conclude summarises a locked folder and writes its report. It returns an error
// with the exit status that the jobs call for.
func Conclude(folder *results.Folder, t *terminal.Terminal) error {
	t.Activity("summarising")
	s, err := summary.Write(folder)
	if err != nil {
		return err
	}
	path := filepath.Join(folder.Dir, report.File)
	if err := folder.Replace(report.File, report.New(s).WriteHTML); err != nil {
		return err
	}
	if err := t.Summary(s, path); err != nil {
		return err
	}
	var failures []error
	unconverged := 0
	for _, job := range s.Jobs {
		if job.Failure != "" {
			failures = append(failures, fmt.Errorf("job %s failed: %s", job.Title(), job.Failure))
		}
		if job.Verdict == infer.NotConverged {
			unconverged++
		}
	}
	if len(failures) == 0 && unconverged > 0 {
		return exit.With(exit.NotConverged, fmt.Errorf("%d of %d jobs did not converge", unconverged, len(s.Jobs)))
	}
	return errors.Join(failures...)
}
