package runner

import (
	"context"
	"fmt"

	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/internal/collector"
	"github.com/nullswarm/nullswarm/internal/exit"
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/internal/summary"
	"github.com/nullswarm/nullswarm/internal/terminal"
	"github.com/nullswarm/nullswarm/protocol"
)

// StudyID returns the study that a user means by an ID or by its results folder.
func StudyID(idOrDir string) (string, error) {
	folder, err := results.OpenOrEmpty(idOrDir)
	switch {
	case err == nil && folder.Manifest != nil:
		return folder.Manifest.Study, nil
	case protocol.IsID(idOrDir):
		return idOrDir, nil
	case err != nil:
		return "", err
	}
	return "", exit.Usagef("%s is neither a study's ID nor its results folder: `nullswarm status` lists the IDs", idOrDir)
}

// A Fetch is a fetch command.
type Fetch struct {
	Study    string
	Dir      string
	Release  bool
	Terminal *terminal.Terminal
}

// Execute brings what the cluster has of a study into a folder, and summarises it.
func (f *Fetch) Execute(ctx context.Context, conn *bus.Conn) error {
	folder, err := results.OpenOrEmpty(f.Dir)
	if err != nil {
		return err
	}
	if folder.Manifest != nil && folder.Manifest.Study != f.Study {
		return exit.Usagef("%s holds study %s, not %s: choose another folder", f.Dir, folder.Manifest.Study, f.Study)
	}
	f.Terminal.Activity("waiting for the coordinator")
	if _, err := collector.Status(ctx, conn, f.Study, false); err != nil {
		return explain(ctx, err, f.Dir)
	}
	folder.OnWait = f.Terminal.Notice
	if err := folder.Lock(); err != nil {
		return err
	}
	defer folder.Unlock()
	if err = f.collect(ctx, conn, folder); err == nil {
		err = Conclude(folder, f.Terminal)
	}
	return explain(ctx, err, f.Dir)
}

func (f *Fetch) collect(ctx context.Context, conn *bus.Conn, folder *results.Folder) error {
	f.Terminal.Activity("receiving the study")
	if err := collector.DownloadInputs(ctx, conn, f.Study, folder); err != nil {
		return err
	}
	ensembles, err := folder.Ensembles()
	if err != nil {
		return err
	}
	c := collector.New(conn, folder, ensembles)
	c.Notice = f.Terminal.Notice
	mode := collector.Mode{
		Release: f.Release, Goal: summary.SamplesForESS, Report: f.Terminal.Progress, Receiving: f.Terminal.Receiving,
	}
	if err := c.Collect(ctx, mode); err != nil {
		return err
	}
	if allComplete(ensembles) {
		f.Terminal.Notice(fmt.Sprintf("The folder holds the whole study. `nullswarm delete %s` frees its storage in the cluster.", f.Study))
	} else {
		f.Terminal.Notice(fmt.Sprintf("The folder holds part of the study. Fetch again later, or let `nullswarm run -o %s --config ...` wait for the rest.", f.Dir))
	}
	return nil
}
