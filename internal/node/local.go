// Package node assembles processes from a bus, a coordinator and workers.
package node

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/nullswarm/nullswarm/coordinator"
	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/internal/machine"
	"github.com/nullswarm/nullswarm/protocol"
	"github.com/nullswarm/nullswarm/worker"
)

// localDrainTime lets an interrupted run keep its last second of work, and
// still end within two.
const localDrainTime = 700 * time.Millisecond

// Local describes a cluster of one coordinator and one worker, within this
// process and with no port open.
type Local struct {
	Dir        string
	StoreLimit int64
	Worker     worker.Options
	Log        *slog.Logger
}

// Run starts the cluster, calls use as its client, and stops it again.
func (l Local) Run(ctx context.Context, use func(context.Context, *bus.Conn) error) error {
	h, err := l.open(ctx)
	if err != nil && ctx.Err() == nil && !machine.DiskFull(err) {
		// All that the store holds can be computed again, so damage to it need not stop a run.
		l.Log.Error("the working store cannot be opened; work that was not yet collected will be done again", "error", err)
		if err = os.RemoveAll(l.Dir); err == nil {
			h, err = l.open(ctx)
		}
	}
	if err != nil {
		return err
	}
	defer h.close()

	// The coordinator outlives the worker, which outlives the client.
	serving, stopServing := context.WithCancel(context.WithoutCancel(ctx))
	defer stopServing()
	group, serving := errgroup.WithContext(serving)
	working, stopWorking := context.WithCancel(ctx)
	defer stopWorking()
	defer context.AfterFunc(serving, stopWorking)()

	group.Go(func() error { return h.coordinator.Serve(serving, h.conns[protocol.RoleCoordinator]) })
	group.Go(func() error {
		select {
		case <-h.server.Failed():
		case <-serving.Done():
		}
		return h.server.Err()
	})
	group.Go(func() error {
		defer stopServing()
		l.Worker.DrainTime = localDrainTime
		return worker.Run(working, h.conns[protocol.RoleWorker], l.Worker)
	})
	err = use(working, h.conns[protocol.RoleClient])
	stopWorking()
	if cause := group.Wait(); cause != nil && err != nil {
		return cause
	}
	return err
}

// A host is a coordinator with its embedded server.
type host struct {
	coordinator *coordinator.Coordinator
	server      *bus.Server
	conns       map[protocol.Role]*bus.Conn
}

func (l Local) open(ctx context.Context) (*host, error) {
	h := &host{conns: map[protocol.Role]*bus.Conn{}}
	var err error
	h.coordinator, err = coordinator.Open(coordinator.Options{Dir: filepath.Join(l.Dir, "raft"), StoreLimit: l.StoreLimit, Replicas: 1, Log: l.Log})
	if err == nil {
		h.server, err = bus.StartServer(bus.ServerOptions{Dir: l.Dir, Log: l.Log})
	}
	for _, role := range []protocol.Role{protocol.RoleCoordinator, protocol.RoleWorker, protocol.RoleClient} {
		if err == nil {
			h.conns[role], err = h.server.Connect(role, l.Log)
		}
	}
	if err == nil {
		err = errors.Join(h.conns[protocol.RoleCoordinator].OpenStore(ctx, 1, l.StoreLimit), h.server.Err())
	}
	if err != nil {
		h.close()
		return nil, fmt.Errorf("starting the local coordinator: %w", err)
	}
	return h, nil
}

func (h *host) close() {
	for _, conn := range h.conns {
		if conn != nil {
			conn.Close()
		}
	}
	if h.server != nil {
		h.server.Close()
	}
	if h.coordinator != nil {
		_ = h.coordinator.Close() // all that it acknowledged is on disk
	}
}
