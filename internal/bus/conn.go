// Package bus is the project's one user of NATS: the embedded server, calls to
// the coordinator, and the store of blobs in JetStream.
package bus

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/nullswarm/nullswarm/protocol"
)

// pingInterval finds a silent partition in seconds, where the default takes minutes.
const pingInterval = 2 * time.Second

// Access is what it takes to reach a bus.
type Access struct {
	Servers        []string
	Role           protocol.Role
	User, Password string
	CredsFile      string      // a NATS credentials file, in place of a password
	TLS            *tls.Config // nil for none
	Log            *slog.Logger
}

// A Conn is a connection that re-establishes itself for ever.
type Conn struct {
	nats *nats.Conn
	js   jetstream.JetStream
	log  *slog.Logger

	alone   bool // the server is in this process, and has no peers to wait for
	dropped atomic.Uint64

	mu      sync.Mutex
	trouble error     // the latest thing that went wrong with the connection
	moved   time.Time // when it last changed servers
	denied  error     // set once the server has refused us a subject
}

// Dial starts to connect, and returns without waiting for a server.
func Dial(a Access) (*Conn, error) {
	return dial(a, false, nats.RetryOnFailedConnect(true))
}

func dial(a Access, alone bool, extra ...nats.Option) (*Conn, error) {
	c := &Conn{log: a.Log, alone: alone}
	options := []nats.Option{
		nats.Name("nullswarm " + string(a.Role)),
		nats.CustomInboxPrefix(a.Role.Inbox()),
		nats.UserInfo(a.User, a.Password),
		nats.MaxReconnects(-1),
		nats.ReconnectWait(250 * time.Millisecond),
		nats.ReconnectJitter(250*time.Millisecond, 250*time.Millisecond),
		nats.ReconnectBufSize(-1), // callers retry; nothing stale is sent later
		nats.IgnoreAuthErrorAbort(),
		nats.IgnoreDiscoveredServers(),
		nats.SkipHostLookup(), // the dialer's own has a time limit
		nats.PingInterval(pingInterval),
		nats.FlusherTimeout(10 * time.Second),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { c.note(err) }),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) { c.note(err) }),
		nats.ReconnectErrHandler(func(_ *nats.Conn, err error) { c.note(err) }),
		nats.ConnectHandler(c.arrive),
		nats.ReconnectHandler(c.arrive),
	}
	options = append(options, extra...)
	if a.TLS != nil {
		options = append(options, nats.Secure(a.TLS))
	}
	if a.CredsFile != "" {
		options = append(options, nats.UserCredentials(a.CredsFile))
	}
	var err error
	if c.nats, err = nats.Connect(strings.Join(a.Servers, ","), options...); err != nil {
		return nil, fmt.Errorf("connecting to NATS: %w", err)
	}
	if c.js, err = jetstream.New(c.nats); err != nil {
		c.nats.Close()
		return nil, err
	}
	return c, nil
}

func (c *Conn) arrive(n *nats.Conn) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.trouble, c.moved = nil, time.Now()
	if n.Opts.InProcessServer == nil {
		c.log.Info("connected", "server", n.ConnectedUrlRedacted())
	}
}

func (c *Conn) note(err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err != nil && (c.trouble == nil || c.trouble.Error() != err.Error()) {
		c.log.Warn("trouble on the bus", "error", err)
	}
	c.trouble = err
	if errors.Is(err, nats.ErrPermissionViolation) {
		c.denied = err
	}
}

// hopeless returns the reason why retrying cannot help, or nil.
func (c *Conn) hopeless() error {
	connected := c.nats.IsConnected()
	c.mu.Lock()
	defer c.mu.Unlock()
	var certificate *tls.CertificateVerificationError
	switch {
	case c.nats.IsClosed():
		return ErrClosed
	case c.denied != nil:
		return fmt.Errorf("%w: these credentials are for another role; use the right settings file", c.denied)
	case !connected && (errors.Is(c.trouble, nats.ErrAuthorization) || errors.As(c.trouble, &certificate)):
		return fmt.Errorf("%w: use a settings file that `nullswarm init` wrote for this cluster", c.trouble)
	}
	return nil
}

// moveOn tries another server, unless this one is new since the given time. A
// server that is cut off from its peers still answers pings, and nothing else.
func (c *Conn) moveOn(since time.Time) {
	if !c.nats.IsConnected() || len(c.nats.Servers()) < 2 {
		return
	}
	c.mu.Lock()
	stale := c.moved.Before(since)
	if stale {
		c.moved = time.Now()
	}
	c.mu.Unlock()
	if stale {
		_ = c.nats.ForceReconnect() // it fails only once closed
	}
}

// ErrClosed means that the connection has ended for good. NATS ends one after
// any complaint from a server that it does not know.
var ErrClosed = errors.New("the connection to NATS is closed")

// Closed reports whether the connection has ended for good.
func (c *Conn) Closed() bool { return c.nats.IsClosed() }

// Connected reports whether a server is within reach.
func (c *Conn) Connected() bool { return c.nats.IsConnected() }

// Dropped returns the number of messages that Serve could not use.
func (c *Conn) Dropped() uint64 { return c.dropped.Load() }

// Close ends the connection.
func (c *Conn) Close() { c.nats.Close() }

// errAgain marks an outcome that calls for another try.
var errAgain = errors.New("no answer yet")

// retry calls try, with a time limit, until it returns anything but errAgain.
func (c *Conn) retry(ctx context.Context, limit time.Duration, try func(context.Context) error) error {
	began := time.Now()
	for pause := time.Millisecond; ; pause = min(2*pause, 250*time.Millisecond) {
		attempt, cancel := context.WithTimeout(ctx, limit)
		err := try(attempt)
		cancel()
		if !errors.Is(err, errAgain) {
			return err
		}
		if err := c.hopeless(); err != nil {
			return err
		}
		if since := time.Now().Add(-limit * 3 / 2); began.Before(since) && ctx.Err() == nil {
			c.moveOn(since)
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(pause):
		}
	}
}
