package coordinator

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"

	"github.com/nullswarm/nullswarm/coordinator/internal/raftlog"
	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/protocol"
)

// Options describe a coordinator.
type Options struct {
	Dir        string
	StoreLimit int64 // bytes
	Replicas   int   // of the store
	Log        *slog.Logger
	// Group is nil for a sole voter that opens no port, and whose workers are in
	// its own process.
	Group *Group
}

// A Group is the coordinators that replicate one log.
type Group struct {
	Self   string // the name of this one
	Peers  []Peer // all of them, in the same order everywhere
	Listen string // HOST:PORT for Raft
	// TLS serves both ends of a connection, and must demand and verify a peer's certificate.
	TLS *tls.Config
	// Join is set on a replacement for a lost peer, which must not start a new log.
	// If its folder is blank, the leader must first have answered a [protocol.Join].
	Join bool
	// Network, if it is set, carries Raft in place of Listen and TLS.
	Network Network
}

func (g *Group) has(name string) bool {
	return slices.ContainsFunc(g.Peers, func(p Peer) bool { return p.Name == name })
}

// A Network makes and accepts the connections between peers, and authenticates both ends.
type Network interface {
	net.Listener
	Dial(address string, timeout time.Duration) (net.Conn, error)
}

// A Peer is a coordinator's name and the address of its Raft port.
type Peer struct{ Name, Address string }

// A Coordinator is one member of a Raft group.
type Coordinator struct {
	options   Options
	raft      *raft.Raft
	log       raftlog.Store
	snapshots raft.SnapshotStore
	fsm       *fsm
	failure   chan error // holds the first fault that should stop the node
	leader    atomic.Pointer[leader]
}

// Open checks the log in o.Dir, locks it, and starts Raft. On a file system without
// flock, the caller must keep other processes out of the folder.
func Open(o Options) (*Coordinator, error) {
	c := &Coordinator{options: o, failure: make(chan error, 1)}
	c.fsm = &fsm{state: new(state), changed: make(chan struct{}), unreadable: c.fail}
	config := o.raftConfig()
	log, snapshots, err := o.openLog(config)
	if err != nil {
		return nil, err
	}
	c.log, c.snapshots = log, snapshots
	if err := c.startRaft(config); err != nil {
		return nil, errors.Join(err, c.log.Close())
	}
	return c, nil
}

const soleVoter = "local"

func (o Options) raftConfig() *raft.Config {
	config := raft.DefaultConfig()
	config.Logger = hclog.New(&hclog.LoggerOptions{Level: hclog.Warn, DisableTime: true, Output: raftLog{o.Log}})
	config.SnapshotInterval, config.SnapshotThreshold, config.TrailingLogs = 10*time.Second, 4096, 2048
	config.BatchApplyCh, config.MaxAppendEntries = true, 256
	if group := o.Group; group != nil {
		config.LocalID, config.LeaderLeaseTimeout = raft.ServerID(group.Self), time.Second
	} else {
		config.LocalID = soleVoter
	}
	return config
}

// raftLog passes Raft's warnings on.
type raftLog struct{ log *slog.Logger }

func (l raftLog) Write(line []byte) (int, error) {
	l.log.Warn(strings.TrimSpace(string(line)), "part", "raft")
	return len(line), nil
}

func (c *Coordinator) startRaft(config *raft.Config) (err error) {
	var transport interface {
		raft.Transport
		raft.WithClose
	}
	if group := c.options.Group; group == nil {
		_, transport = raft.NewInmemTransport(soleVoter)
		// A sole voter has nobody to wait for before it elects itself.
		config.HeartbeatTimeout, config.LeaderLeaseTimeout = 5*time.Millisecond, 5*time.Millisecond
		config.ElectionTimeout = 10 * time.Second
	} else if transport, err = newTransport(group, config.Logger); err != nil {
		return err
	}
	logs, err := raft.NewLogCache(512, watchedStore{c.log, c.fail})
	if err == nil {
		c.raft, err = raft.NewRaft(config, c.fsm, logs, watchedStore{c.log, c.fail}, c.snapshots, transport)
	}
	if err != nil {
		return errors.Join(fmt.Errorf("starting Raft: %w", err), transport.Close())
	}
	return nil
}

func (c *Coordinator) fail(err error) {
	select {
	case c.failure <- err:
	default:
	}
}

// Serve answers clients and workers on conn whenever this coordinator leads. It
// returns nil when ctx ends, and an error if the node cannot go on.
func (c *Coordinator) Serve(ctx context.Context, conn *bus.Conn) error {
	resign := func() {}
	for {
		select {
		case <-ctx.Done():
			resign()
			return nil
		case err := <-c.failure:
			resign()
			return err
		case leading := <-c.raft.LeaderCh():
			resign()
			if resign = func() {}; leading {
				resign = c.takeOffice(ctx, conn)
			}
		}
	}
}

// takeOffice leads until the function that it returns is called.
func (c *Coordinator) takeOffice(ctx context.Context, conn *bus.Conn) (resign func()) {
	ctx, cancel := context.WithCancel(ctx)
	done := make(chan struct{})
	go func() {
		defer close(done)
		if err := c.lead(ctx, conn); err != nil && ctx.Err() == nil {
			c.fail(err)
		}
	}()
	return func() {
		cancel()
		<-done
	}
}

// await waits for a future, which may never resolve at shutdown.
func await(ctx context.Context, future raft.Future) error {
	result := make(chan error, 1)
	go func() { result <- future.Error() }()
	select {
	case err := <-result:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// propose applies a command. After an error it may still take effect.
func (c *Coordinator) propose(ctx context.Context, cmd *command) (outcome, error) {
	data := protocol.Encode(cmd)
	future := c.raft.ApplyLog(raft.Log{Data: data, Extensions: checksum(data)}, time.Second)
	if err := await(ctx, future); err != nil {
		return outcome{}, err
	}
	result := future.Response().(outcome)
	if result.refusal != "" {
		return result, bus.Refusal(result.refusal)
	}
	return result, nil
}

// Close stops Raft and unlocks the folder.
func (c *Coordinator) Close() error {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	return errors.Join(await(ctx, c.raft.Shutdown()), c.log.Close())
}
