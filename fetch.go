package nullswarm

import (
	"context"
	"log/slog"

	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/internal/cluster"
	"github.com/nullswarm/nullswarm/internal/collector"
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/internal/usage"
	"github.com/nullswarm/nullswarm/protocol"
)

// FetchOptions say which study to fetch from which cluster.
type FetchOptions struct {
	// Dir is the results folder. It may be new if ID is given.
	Dir string
	// ID is the study's. It may be left out if Dir holds the study already.
	ID string
	// Release lets the cluster drop the samples that the folder holds.
	Release bool

	Settings Settings
	Observer Observer
}

// Fetch brings the samples that a cluster has so far into a results folder, and writes the
// summary and the report. Like [Run], it may return both results and an error.
func Fetch(ctx context.Context, o FetchOptions) (*Results, error) {
	p, err := newProcess(o.Settings, o.Observer.Log, slog.LevelError)
	if err != nil {
		return nil, err
	}
	conn, err := cluster.Dial(&p.node, protocol.RoleClient, p.log)
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	conn.OnWait(o.Observer.notifyWait)
	folder, err := o.openFolder()
	if err != nil {
		return nil, err
	}
	o.Observer.activity("waiting for the coordinator")
	if _, err := collector.Status(ctx, conn, o.ID, false); err != nil {
		return nil, explain(ctx, err, o.Dir)
	}
	folder.OnWait = o.Observer.notifyWait
	if err := folder.Lock(); err != nil {
		return nil, err
	}
	defer folder.Unlock()
	if err := o.collect(ctx, conn, folder); err != nil {
		return nil, explain(ctx, err, o.Dir)
	}
	found, err := conclude(folder, o.Observer)
	return found, explain(ctx, err, o.Dir)
}

// openFolder checks that the folder is the study's, and sets o.ID if it is empty.
func (o *FetchOptions) openFolder() (*results.Folder, error) {
	if o.Dir == "" {
		return nil, usage.Errorf("fetch needs a folder for the study: " +
			"add -o DIR, or FetchOptions.Dir in Go")
	}
	if o.ID == "" {
		folder, err := results.Open(o.Dir)
		if err == nil {
			o.ID = folder.Manifest.Study
		}
		return folder, err
	}
	folder, err := results.OpenOrEmpty(o.Dir)
	if err == nil && folder.Manifest != nil && folder.Manifest.Study != o.ID {
		return nil, usage.Errorf("%s holds study %s, not %s: choose another folder",
			o.Dir, folder.Manifest.Study, o.ID)
	}
	return folder, err
}

func (o *FetchOptions) collect(ctx context.Context, conn *bus.Conn, folder *results.Folder) error {
	o.Observer.activity("receiving the study")
	if err := collector.DownloadInputs(ctx, conn, o.ID, folder); err != nil {
		return err
	}
	ensembles, err := folder.Ensembles()
	if err != nil {
		return err
	}
	mode := o.Observer.collectMode()
	mode.Release = o.Release
	if err := o.Observer.newCollector(conn, folder, ensembles).Collect(ctx, mode); err != nil {
		return err
	}
	if results.AllComplete(ensembles) {
		o.Observer.notify(fetchedAll.With(o.ID))
	} else {
		o.Observer.notify(fetchedPart.With(o.Dir))
	}
	return nil
}
