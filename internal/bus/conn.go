// Package bus is the project's one user of NATS: the embedded server, calls to
// the coordinator, and the store of blobs in JetStream.
package bus

import (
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

// troublePause is the least time between two lines in the log about the connection.
const troublePause = 10 * time.Second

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
	role protocol.Role
	link *link // nil within the process

	waits   waitState
	alone   bool // the server is in this process, and has no peers to wait for
	dropped atomic.Uint64

	mu      sync.Mutex
	trouble error     // the latest thing that went wrong with the connection
	logged  time.Time // when trouble was last logged
	moved   time.Time // when it last changed servers
	denied  error     // set once the server has refused us a subject
}

// Dial starts to connect, and returns without waiting for a server.
func Dial(a Access) (*Conn, error) {
	c := &Conn{link: newLink()}
	if err := c.connect(a, nats.RetryOnFailedConnect(true), nats.SetCustomDialer(c.link)); err != nil {
		return nil, err
	}
	go c.link.keepPinging(c.nats)
	return c, nil
}

func (c *Conn) connect(a Access, extra ...nats.Option) error {
	c.log, c.role = a.Log, a.Role
	c.waits.report = func(text string) { a.Log.Warn(text) }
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
		// These two would take a slow link for a dead one. The link tells them apart.
		nats.PingInterval(0),
		nats.FlusherTimeout(0),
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
		return fmt.Errorf("connecting to NATS: %w", err)
	}
	if c.js, err = jetstream.New(c.nats); err != nil {
		c.nats.Close()
	}
	return err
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
	if err != nil && (c.trouble == nil || time.Since(c.logged) > troublePause) {
		c.log.Warn("trouble on the bus", "error", err)
		c.logged = time.Now()
	}
	c.trouble = err
	if errors.Is(err, nats.ErrPermissionViolation) {
		c.denied = err
	}
}

// permanentError returns the reason why retrying cannot help, or nil.
func (c *Conn) permanentError() error {
	if err := c.Err(); err != nil {
		return err
	}
	connected := c.nats.IsConnected()
	c.mu.Lock()
	defer c.mu.Unlock()
	var certificate *tls.CertificateVerificationError
	switch {
	case c.denied != nil:
		return fmt.Errorf("%w: these credentials are for another role; use the right settings file", c.denied)
	case !connected && (errors.Is(c.trouble, nats.ErrAuthorization) || errors.As(c.trouble, &certificate)):
		return fmt.Errorf("%w: use a settings file that `nullswarm init` wrote for this cluster", c.trouble)
	}
	return nil
}

// tryAnotherServer tries another server, unless this one is new since the given time. A
// server that is cut off from its peers still answers pings, and nothing else.
func (c *Conn) tryAnotherServer(since time.Time) {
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

// Err returns ErrClosed, with its cause, once the connection has ended for good.
func (c *Conn) Err() error {
	if !c.Closed() {
		return nil
	}
	if cause := c.nats.LastError(); cause != nil {
		return fmt.Errorf("%w: %w", ErrClosed, cause)
	}
	return ErrClosed
}

// Unreachable returns nil while a server is within reach, and else the reason.
func (c *Conn) Unreachable() error {
	if c.nats.IsConnected() {
		return nil
	}
	servers := strings.Join(c.nats.Servers(), ", ")
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.trouble == nil {
		return fmt.Errorf("no server answers at %s; check that one runs there", servers)
	}
	return fmt.Errorf("no server answers at %s (%w); check that one runs there", servers, c.trouble)
}

// Dropped returns the number of messages that Serve could not use.
func (c *Conn) Dropped() uint64 { return c.dropped.Load() }

// Close ends the connection.
func (c *Conn) Close() { c.nats.Close() }
