package runner

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/nullswarm/nullswarm/internal/dirlock"
	"github.com/nullswarm/nullswarm/internal/durable"
	"github.com/nullswarm/nullswarm/internal/report"
	"github.com/nullswarm/nullswarm/internal/report/phrase"
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/internal/summary"
	"github.com/nullswarm/nullswarm/internal/terminal"
)

// Report writes the report on whatever a folder holds, and its figures in
// another folder unless that is "". If no run holds the folder, it also brings
// the summary files up to date.
func Report(dir, figures string, t *terminal.Terminal) error {
	path := filepath.Join(dir, report.File)
	before, _ := os.Stat(path) // nil if there is none
	folder, err := results.Open(dir)
	if err != nil {
		return err
	}
	t.Activity("summarising")
	summarise := summary.Read
	folder.OnWait = t.Notice
	switch err := folder.Lock(); {
	case err == nil:
		defer folder.Unlock()
		summarise = summary.Write
	case !errors.Is(err, dirlock.ErrHeld):
		t.Notice(fmt.Sprintf("The summary files are not brought up to date: %v.", err))
	}
	s, err := summarise(folder)
	if err != nil {
		return err
	}
	r := report.New(s)
	if figures != "" {
		count, err := r.WriteFigures(figures)
		if err != nil {
			return err
		}
		t.Notice(fmt.Sprintf("Wrote %s in %s.", phrase.Count(count, "figure"), figures))
	}
	if err := replaceReport(path, before, r); err != nil {
		return fmt.Errorf("writing the report: %w", err)
	}
	return t.Summary(s, path)
}

// replaceReport works under a name of its own, as a run may be writing its
// draft. It gives way to a report that came meanwhile, which may be the run's last.
func replaceReport(path string, before os.FileInfo, r *report.Report) error {
	own := fmt.Sprintf("%s.%d", path, os.Getpid())
	if err := durable.Replace(own, r.WriteHTML); err != nil {
		return err
	}
	if now, err := os.Stat(path); err == nil && (before == nil || !now.ModTime().Equal(before.ModTime())) {
		return os.Remove(own)
	}
	if err := os.Rename(own, path); err != nil {
		return errors.Join(err, os.Remove(own))
	}
	return nil
}
