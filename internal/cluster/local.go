// Package cluster starts a cluster's coordinators and workers, and connects to them. For a
// local run, it starts a whole cluster within the process.
package cluster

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
	"github.com/nullswarm/nullswarm/internal/wait"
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
	// Check returns an error once the process has lost the right to write in Dir.
	Check func() error
}

// Run starts the cluster, calls use as its client, and stops it again.
func (l Local) Run(ctx context.Context, use func(context.Context, *bus.Conn) error) error {
	h, err := l.open(ctx)
	if errors.Is(err, coordinator.ErrDamaged) {
		// The results folder has all that was collected, and the rest can be computed again.
		l.Log.Error("the working store cannot be opened; "+
			"work that was not yet collected will be done again", "error", err)
		if err := l.Check(); err != nil {
			return err
		}
		if err := os.RemoveAll(l.Dir); err != nil {
			return err
		}
		h, err = l.open(ctx)
	}
	if err != nil {
		return l.withRemedy(err)
	}
	defer h.close()

	// The coordinator outlives the worker, which outlives the client.
	serving, stopServing := context.WithCancel(context.WithoutCancel(ctx))
	defer stopServing()
	group, serving := errgroup.WithContext(serving)
	working, stopWorking := context.WithCancel(ctx)
	defer stopWorking()
	defer context.AfterFunc(serving, stopWorking)()

	group.Go(func() error {
		return h.coordinator.Serve(serving, h.conns[protocol.RoleCoordinator])
	})
	group.Go(func() error {
		return wait.Repeat(serving, checkTime, func(context.Context) error {
			if err := h.server.Check(); err != nil {
				return l.withRemedy(fmt.Errorf("the working store has failed: %w", err))
			}
			return onlyLostLock(l.Check())
		})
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

func (l Local) withRemedy(err error) error {
	return fmt.Errorf("%w; if the cause cannot be mended, remove %s and run the same command, "+
		"which keeps the samples that were collected", err, l.Dir)
}

// A localCluster is a coordinator with its embedded server, and a connection for each role.
type localCluster struct {
	coordinator *coordinator.Coordinator
	server      *bus.Server
	conns       map[protocol.Role]*bus.Conn
}

func (l Local) open(ctx context.Context) (*localCluster, error) {
	h := &localCluster{conns: map[protocol.Role]*bus.Conn{}}
	var err error
	h.coordinator, err = coordinator.Open(coordinator.Options{
		Dir: filepath.Join(l.Dir, "raft"), StoreLimit: l.StoreLimit, Replicas: 1, Log: l.Log,
	})
	if err == nil {
		h.server, err = bus.StartServer(bus.ServerOptions{Dir: l.Dir, Log: l.Log})
	}
	roles := []protocol.Role{protocol.RoleCoordinator, protocol.RoleWorker, protocol.RoleClient}
	for _, role := range roles {
		if err == nil {
			h.conns[role], err = h.server.Connect(role, l.Log)
		}
	}
	if err == nil {
		err = h.conns[protocol.RoleCoordinator].OpenStore(ctx, 1, l.StoreLimit)
	}
	if err != nil {
		h.close()
		return nil, fmt.Errorf("starting the local coordinator: %w", err)
	}
	return h, nil
}

func (h *localCluster) close() {
	for _, conn := range h.conns {
		if conn != nil {
			conn.Close()
		}
	}
	if h.server != nil {
		h.server.Close()
	}
	if h.coordinator != nil {
		_ = h.coordinator.Close() // All that it acknowledged is on disk.
	}
}
