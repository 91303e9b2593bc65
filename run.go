// Package runner carries out the commands that fill a results folder.
package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"

	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/internal/cluster"
	"github.com/nullswarm/nullswarm/internal/collector"
	"github.com/nullswarm/nullswarm/internal/exit"
	"github.com/nullswarm/nullswarm/internal/plan"
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/internal/summary"
	"github.com/nullswarm/nullswarm/internal/terminal"
	"github.com/nullswarm/nullswarm/protocol"
)

// A Run is a run command.
type Run struct {
	plan.Options
	Dir      string
	Detach   bool
	Release  string   // of nullswarm
	Command  []string // as typed
	Terminal *terminal.Terminal
}

// Execute draws the ensembles, or goes on from where an earlier run stopped.
func (r *Run) Execute(ctx context.Context) error {
	settings, err := r.Values.Node()
	if err != nil {
		return exit.With(exit.Usage, err)
	}
	log, err := cluster.Logger(r.Terminal.Stderr(), &settings, slog.LevelError)
	if err != nil {
		return err
	}
	if r.Dir == "" {
		return exit.Usagef("-o is empty: name a folder for the results")
	}
	local := len(settings.Servers) == 0
	if r.Detach && local {
		return exit.Usagef("--detach needs a cluster to carry on the work: add --config client.yaml")
	}
	folder, err := results.OpenOrEmpty(r.Dir)
	if err != nil {
		return err
	}
	folder.OnWait = r.Terminal.Notice
	defer folder.Unlock()
	if folder.Manifest != nil {
		if err := folder.Lock(); err != nil {
			return err
		}
	}
	r.Terminal.Activity("reading the input")
	plan, err := plan.New(r.Options, folder)
	if err != nil {
		return exit.With(exit.Usage, err)
	}
	plan.Manifest.Release, plan.Manifest.Command = r.Release, r.Command
	r.announce(plan, local)

	ensembles, err := folder.EnsemblesOf(plan.Manifest)
	if err != nil {
		return err
	}
	localCluster := cluster.Local{
		Dir: ownStoreDir(folder), StoreLimit: cmp.Or(int64(settings.StoreLimit), storeLimit(plan.Manifest)),
		Log: log, Check: folder.CheckLock,
	}
	if local {
		settings.Programs = append(settings.Programs, plan.Programs...)
		if localCluster.Worker, err = cluster.WorkerOptions(&settings, log); err != nil {
			return err
		}
		if err := checkFit(ensembles, &localCluster); err != nil {
			return err
		}
	}
	if err := r.checkDisk(plan, ensembles); err != nil {
		return err
	}
	if err = record(ctx, folder, plan); err == nil {
		_, err = collector.ExtendJobs(folder, ensembles, summary.SamplesForESS)
	}
	switch {
	case err != nil || allComplete(ensembles) && !r.Detach:
	case local:
		err = localCluster.Run(ctx, func(ctx context.Context, conn *bus.Conn) error { return r.attend(ctx, conn, folder, ensembles) })
	default:
		err = r.attendCluster(ctx, &settings, log, folder, ensembles)
	}
	if err == nil && !r.Detach {
		if allComplete(ensembles) {
			err = r.removeStores(folder)
		}
		err = errors.Join(err, Conclude(folder, r.Terminal))
	}
	return explain(ctx, err, r.Dir)
}

func allComplete(ensembles []*results.Ensemble) bool {
	return !slices.ContainsFunc(ensembles, func(e *results.Ensemble) bool { return !e.Complete() })
}

func (r *Run) announce(plan *plan.Plan, local bool) {
	r.Terminal.Inputs(plan.Manifest)
	if !local && len(plan.Programs) > 0 {
		r.Terminal.Notice("A cluster's workers run only the programs in their own settings, so the commands given here are not used.")
	}
}

// record is the first write to a folder.
func record(ctx context.Context, folder *results.Folder, plan *plan.Plan) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := folder.Lock(); err != nil {
		return err
	}
	if err := folder.Save(plan.Manifest); err != nil {
		return err
	}
	for _, data := range plan.Inputs {
		if err := folder.SaveInput(data); err != nil {
			return err
		}
	}
	plan.Inputs = nil
	return nil
}

// attend submits the jobs and, unless detached, collects them to the end.
func (r *Run) attend(ctx context.Context, conn *bus.Conn, folder *results.Folder, ensembles []*results.Ensemble) error {
	r.Terminal.Activity("waiting for the coordinator")
	conn.OnWait(r.Terminal.Notice)
	c := collector.New(conn, folder, ensembles)
	c.Notice = r.Terminal.Notice
	if err := c.Submit(ctx); err != nil || r.Detach {
		return err
	}
	return c.Collect(ctx, collector.Mode{
		Follow: true, Goal: summary.SamplesForESS, Report: r.Terminal.Progress, Receiving: r.Terminal.Receiving,
	})
}

func (r *Run) attendCluster(ctx context.Context, settings *config.Node, log *slog.Logger, folder *results.Folder, ensembles []*results.Ensemble) error {
	conn, err := cluster.Dial(settings, protocol.RoleClient, log)
	if err != nil {
		return err
	}
	defer conn.Close()
	id := folder.Manifest.Study
	switch err := r.attend(ctx, conn, folder, ensembles); {
	case err != nil && ctx.Err() != nil:
		r.Terminal.Notice(fmt.Sprintf("Study %s goes on in the cluster; `nullswarm cancel` stops it.", id))
		return err
	case err != nil:
		return err
	case r.Detach:
		r.Terminal.Notice(fmt.Sprintf("Submitted. `nullswarm status` follows the study, and `nullswarm fetch %s` collects it.", r.Dir))
		return r.Terminal.Result(id + "\n")
	case allComplete(ensembles):
		return collector.Control(ctx, conn, id, protocol.Delete)
	}
	return nil
}
