package bus

import (
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/nullswarm/nullswarm/protocol"
)

// ServerOptions describe an embedded NATS server.
type ServerOptions struct {
	Dir      string
	Log      *slog.Logger
	Listener *Listener // nil opens no port
}

// A Listener lets other processes reach a server, and joins it to its peers.
type Listener struct {
	Name      string // unique among the peers, and the same after a restart
	Host      string
	Port      int
	TLS       *tls.Config
	Passwords map[protocol.Role]string // a role's user has the role's name

	// Routes are HOST:PORT of every peer's RoutePort, this server's included.
	// With fewer than two, the server stands alone.
	Routes    []string
	RoutePort int
	RouteTLS  *tls.Config // must demand and verify a peer's certificate
}

// A Server is an embedded NATS server with JetStream.
type Server struct {
	nats     *server.Server
	log      *serverLog
	password string
	peers    int // other servers
}

func serverOptions(o ServerOptions) *server.Options {
	options := &server.Options{
		NoSigs:     true,
		DontListen: o.Listener == nil,
		JetStream:  true,
		StoreDir:   o.Dir,
		SyncAlways: true, // without it an ack does not mean that the data is on disk
		// The stream's own limit binds. One here would have to change on all servers at once.
		JetStreamMaxStore:  1 << 61,
		JetStreamMaxMemory: 1 << 20,
	}
	l := o.Listener
	if l == nil {
		options.WriteDeadline, options.MaxPingsOut = time.Hour, 1<<30 // a laptop may sleep
		return options
	}
	options.ServerName, options.Host, options.Port = l.Name, l.Host, l.Port
	options.TLSConfig, options.TLSTimeout, options.AuthTimeout = l.TLS, 10, 20
	options.PingInterval, options.MaxPingsOut = pingInterval, 4
	for role, password := range l.Passwords {
		options.Users = append(options.Users, &server.User{Username: string(role), Password: password, Permissions: permissions(role)})
	}
	if len(l.Routes) > 1 {
		options.Cluster = server.ClusterOpts{
			Name: "nullswarm", Host: l.Host, Port: l.RoutePort, TLSConfig: l.RouteTLS, TLSTimeout: 10,
			PingInterval: pingInterval, MaxPingsOut: 2, NoAdvertise: true,
		}
		for _, route := range l.Routes {
			options.Routes = append(options.Routes, &url.URL{Scheme: "nats-route", Host: route})
		}
	}
	return options
}

// permissions confine a worker or a client to its calls, its half of the store,
// and reading blobs.
func permissions(role protocol.Role) *server.Permissions {
	writes := map[protocol.Role]string{protocol.RoleWorker: protocol.OutputPrefix, protocol.RoleClient: protocol.InputPrefix}
	if role == protocol.RoleCoordinator {
		return nil
	}
	return &server.Permissions{
		Publish: &server.SubjectPermission{Allow: []string{
			role.Calls() + "*",
			writes[role] + ">",
			replicaRead + ">",
			leaderRead,
		}},
		Subscribe: &server.SubjectPermission{Allow: []string{role.Inbox() + ".>"}},
	}
}

// ServerConfig returns, in nats-server's own format, the users that a server
// outside this process needs.
func ServerConfig(passwords map[protocol.Role]string) string {
	list := func(subjects []string) string { return `["` + strings.Join(subjects, `", "`) + `"]` }
	text := "authorization {\n  users = [\n"
	for _, role := range slices.Sorted(maps.Keys(passwords)) {
		text += fmt.Sprintf("    {user: %q, password: %q", role, passwords[role])
		if p := permissions(role); p != nil {
			text += fmt.Sprintf(", permissions: {\n      publish: %s\n      subscribe: %s\n    }", list(p.Publish.Allow), list(p.Subscribe.Allow))
		}
		text += "}\n"
	}
	return text + "  ]\n}\n"
}

// StartServer starts a server. The caller must hold a lock on o.Dir: NATS takes none.
func StartServer(o ServerOptions) (*Server, error) {
	s := &Server{log: &serverLog{log: o.Log.With("part", "nats"), failed: make(chan struct{}), stuck: make(chan struct{}, 1)}}
	if o.Listener != nil {
		s.password, s.peers = o.Listener.Passwords[protocol.RoleCoordinator], len(o.Listener.Routes)-1
	}
	var err error
	if s.nats, err = server.NewServer(serverOptions(o)); err != nil {
		return nil, fmt.Errorf("configuring NATS: %w", err)
	}
	s.nats.SetLogger(s.log, false, false)
	s.nats.Start()
	// Without a listener, Start has finished; ReadyForConnections would sleep.
	for o.Listener != nil && s.Err() == nil && !s.nats.ReadyForConnections(100*time.Millisecond) {
		o.Log.Debug("waiting for NATS to listen")
	}
	if err := s.Err(); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// Connect returns a connection, within the process, that has a coordinator's
// rights and is answered as role.
func (s *Server) Connect(role protocol.Role, log *slog.Logger) (*Conn, error) {
	access := Access{Role: role, Log: log}
	if s.password != "" {
		access.User, access.Password = string(protocol.RoleCoordinator), s.password
	}
	// A stalled process must not lose a connection that cannot break.
	return dial(access, s.password == "", nats.InProcessServer(s.nats), nats.Timeout(time.Minute), nats.MaxPingsOutstanding(1<<30))
}

// Failed is closed when the server can no longer store anything. Err says why.
func (s *Server) Failed() <-chan struct{} { return s.log.failed }

// Err returns the reason for a failure, or nil.
func (s *Server) Err() error {
	select {
	case <-s.log.failed:
		return s.log.err
	default:
		return nil
	}
}

// Check returns Err, or tells of a JetStream that has turned itself off.
func (s *Server) Check() error {
	if err := s.Err(); err != nil || s.nats.JetStreamEnabled() {
		return err
	}
	return errors.New("NATS has turned JetStream off")
}

// Ready reports why the server is not yet fit to serve the store, or nil.
func (s *Server) Ready() error {
	if health := s.nats.Healthz(nil); health.Error != "" {
		return errors.New(health.Error)
	}
	return nil
}

// Close stops the server.
func (s *Server) Close() {
	s.nats.Shutdown()
	s.nats.WaitForShutdown()
}

// serverLog passes on the server's log. It is also the only place where the
// server tells of a failed start or a failed write.
type serverLog struct {
	log    *slog.Logger
	once   sync.Once
	failed chan struct{}
	err    error
	stuck  chan struct{} // has room for one signal
}

func (l *serverLog) Noticef(format string, v ...any) { l.log.Debug(fmt.Sprintf(format, v...)) }
func (l *serverLog) Debugf(string, ...any)           {}
func (l *serverLog) Tracef(string, ...any)           {}
func (l *serverLog) Warnf(format string, v ...any)   { l.trouble(fmt.Sprintf(format, v...), false) }
func (l *serverLog) Errorf(format string, v ...any)  { l.trouble(fmt.Sprintf(format, v...), false) }
func (l *serverLog) Fatalf(format string, v ...any)  { l.trouble(fmt.Sprintf(format, v...), true) }

func (l *serverLog) trouble(message string, fatal bool) {
	if strings.HasPrefix(message, "Plaintext passwords") {
		return // they are random, and travel only within TLS
	}
	l.log.Warn(message)
	if strings.Contains(message, stuckComplaint) {
		select {
		case l.stuck <- struct{}{}:
		default:
		}
	}
	lower := strings.ToLower(message)
	if fatal || strings.Contains(lower, "no space left") || strings.Contains(lower, "critical write error") {
		l.once.Do(func() {
			l.err = fmt.Errorf("NATS: %s", message)
			close(l.failed)
		})
	}
}
