package node

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/gofrs/flock"
	"golang.org/x/sync/errgroup"

	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/coordinator"
	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/internal/exit"
	"github.com/nullswarm/nullswarm/internal/monitor"
	"github.com/nullswarm/nullswarm/protocol"
)

const (
	// lookTime is how long a blank coordinator looks for a running cluster before
	// it helps to found one.
	lookTime  = 2 * time.Second
	checkTime = 500 * time.Millisecond
)

// A seat is a running coordinator of a cluster.
type seat struct {
	*member
	log         *slog.Logger
	server      *bus.Server // nil with the user's own NATS
	conn        *bus.Conn
	coordinator atomic.Pointer[coordinator.Coordinator] // nil until it has its place
}

// RunCoordinator serves until ctx ends, or until it can no longer store anything.
func RunCoordinator(ctx context.Context, settings *config.Node, log *slog.Logger) error {
	m, err := newMember(settings)
	if err != nil {
		return err
	}
	if m.Join && len(m.all) == 1 {
		return exit.Usagef("--join copies from other coordinators, and this cluster has only one: start it without")
	}
	unlock, err := lockData(m.Data)
	if err != nil {
		return err
	}
	defer unlock()

	s := &seat{member: m, log: log}
	if m.embedded() {
		if s.server, err = bus.StartServer(bus.ServerOptions{Dir: m.Data, Log: log, Listener: m.listener()}); err != nil {
			return err
		}
		defer s.server.Close()
		s.conn, err = s.server.Connect(protocol.RoleCoordinator, log)
	} else {
		s.conn, err = Dial(settings, protocol.RoleCoordinator, log)
	}
	if err != nil {
		return err
	}
	defer s.conn.Close()
	endpoint := monitor.Endpoint{Address: m.address(m.host(), config.MonitorPort), TLS: m.callerTLS, Password: m.MonitorPassword}
	stop, err := endpoint.Serve(s.read, log)
	if err != nil {
		return err
	}
	defer stop()
	log.Info("listening", "name", m.Name, "address", m.address(m.host(), config.NATSPort), "data", m.Data)

	group, serving := errgroup.WithContext(ctx)
	group.Go(func() error { return s.watch(serving) })
	group.Go(func() error { return s.serve(serving) })
	if s.server != nil {
		go s.server.MendStore(serving, s.conn)
	}
	if err := group.Wait(); ctx.Err() == nil {
		return err
	}
	log.Info("stopping")
	return nil
}

func lockData(dir string) (unlock func(), err error) {
	if dir == "" {
		return nil, exit.Usagef("a coordinator needs a folder for its data: give --data DIR")
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, fmt.Errorf("making the data folder: %w", err)
	}
	lock := flock.New(filepath.Join(dir, "lock"))
	if locked, err := lock.TryLock(); err != nil {
		return nil, fmt.Errorf("locking %s: %w", dir, err)
	} else if !locked {
		return nil, exit.Usagef("%s is in use by another coordinator: stop it, or choose another data folder", dir)
	}
	return func() { _ = lock.Close() }, nil // the lock ends with the process in any case
}

func (s *seat) serve(ctx context.Context) (err error) {
	o := coordinator.Options{Dir: filepath.Join(s.Data, "raft"), StoreLimit: s.storeLimit(), Replicas: s.replicas(), Log: s.log, Group: s.group()}
	if coordinator.Blank(o.Dir) && len(s.all) > 1 {
		if o.Group.Join, err = s.join(ctx); err != nil {
			return err
		}
	}
	c, err := coordinator.Open(o)
	if err != nil {
		return s.broken(err)
	}
	defer c.Close() // all that it acknowledged is on disk
	s.coordinator.Store(c)
	defer s.coordinator.Store(nil)
	return s.broken(c.Serve(ctx, s.conn))
}

// join asks the leader to take this blank coordinator as a new member. Without
// the setting join it soon gives up, since at first there is no leader.
func (s *seat) join(ctx context.Context) (joined bool, err error) {
	asking := ctx
	if s.Join {
		s.log.Info("waiting for the other coordinators to admit this one")
	} else {
		var cancel context.CancelFunc
		asking, cancel = context.WithTimeout(ctx, lookTime)
		defer cancel()
	}
	_, err = bus.Call(asking, s.conn, protocol.JoinCall, &protocol.Join{Name: s.Name})
	if errors.Is(err, context.DeadlineExceeded) {
		return false, nil
	}
	if err == nil {
		s.log.Info("joined a running cluster; copying its data")
	}
	return err == nil, err
}

// watch returns an error once the bus has failed for good. NATS would carry on
// without its store, and hide that a replica is gone.
func (s *seat) watch(ctx context.Context) error {
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(checkTime):
		}
		if s.conn.Closed() {
			return bus.ErrClosed
		}
		if s.server == nil {
			continue
		}
		if err := s.server.Check(); err != nil {
			return s.broken(fmt.Errorf("the store has failed: %w", err))
		}
	}
}

func (s *seat) broken(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s cannot go on: %w; if the disk of %s is full, free some space and start it again; if its data is damaged, empty the folder and start it with --join",
		s.Name, err, s.Data)
}

func (s *seat) read() monitor.Reading {
	r := monitor.Reading{StoreLimit: s.storeLimit(), Dropped: s.conn.Dropped()}
	if c := s.coordinator.Load(); c != nil {
		r.Gauges = c.Gauges()
	}
	switch {
	case !r.KnowsLeader:
		r.Unready = errors.New("no leader is known; most of the coordinators must be running")
	case !s.conn.Connected():
		r.Unready = errors.New("NATS is out of reach")
	case s.server != nil:
		r.Unready = s.server.Ready()
	}
	return r
}
