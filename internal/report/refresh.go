package report

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/nullswarm/nullswarm/internal/dirlock"
	"github.com/nullswarm/nullswarm/internal/durable"
	"github.com/nullswarm/nullswarm/internal/notice"
	"github.com/nullswarm/nullswarm/internal/report/phrase"
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/internal/summary"
)

var (
	summaryNotUpdated = notice.Define("summary-not-updated", notice.Warning,
		"The summary files are not brought up to date: {reason}.")
	figuresWritten = notice.Define("figures-written", notice.Info, "Wrote {figures} in {folder}.")
)

// A figureCount is a number in JSON, and a phrase such as "1 figure" in a sentence.
type figureCount int

func (n figureCount) String() string { return phrase.Count(int(n), "figure") }

// Refresh writes the report on whatever a folder holds, and its figures in the folder named
// figures unless that is "". If no run holds the folder, it also updates the summary files.
func Refresh(
	folder *results.Folder, figures string, notify func(notice.Notice),
) (*summary.Study, error) {
	path := filepath.Join(folder.Dir, File)
	before, _ := os.Stat(path) // nil if there is none
	summarise := summary.Read
	switch err := folder.Lock(); {
	case err == nil:
		defer folder.Unlock()
		summarise = summary.Write
	case !errors.Is(err, dirlock.ErrHeld):
		notify(summaryNotUpdated.With(err.Error()))
	}
	s, err := summarise(folder)
	if err != nil {
		return nil, err
	}
	r := New(s)
	if figures != "" {
		count, err := r.WriteFigures(figures)
		if err != nil {
			return nil, err
		}
		notify(figuresWritten.With(figureCount(count), figures))
	}
	if err := replaceReport(path, before, r); err != nil {
		return nil, fmt.Errorf("writing the report: %w", err)
	}
	return s, nil
}

// replaceReport writes under a temporary name of its own, because a run may be writing the
// report too. If another report was written meanwhile it keeps that, which may be the run's last.
func replaceReport(path string, before os.FileInfo, r *Report) error {
	own := fmt.Sprintf("%s.%d", path, os.Getpid())
	if err := durable.Replace(own, r.WriteHTML); err != nil {
		return err
	}
	now, err := os.Stat(path)
	if err == nil && (before == nil || !now.ModTime().Equal(before.ModTime())) {
		return os.Remove(own)
	}
	if err := os.Rename(own, path); err != nil {
		return errors.Join(err, os.Remove(own))
	}
	return nil
}
