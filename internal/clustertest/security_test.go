package clustertest

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/internal/history"
	"github.com/nullswarm/nullswarm/internal/monitor"
	"github.com/nullswarm/nullswarm/internal/peer"
	"github.com/nullswarm/nullswarm/internal/setup"
	"github.com/nullswarm/nullswarm/protocol"
)

// rawConn reaches the bus without the manners of package bus.
func rawConn(t *testing.T, settings *config.Node, options ...nats.Option) *nats.Conn {
	t.Helper()
	conn, err := nats.Connect(settings.Servers[0], append(options, nats.Timeout(patience), nats.Secure(trusting(settings.CA)),
		nats.UserInfo(settings.User, settings.Password), nats.CustomInboxPrefix(protocol.Role(settings.User).Inbox()))...)
	must(t, err)
	t.Cleanup(conn.Close)
	return conn
}

// trusting returns the TLS settings of a caller that has no certificate.
func trusting(authority string) *tls.Config {
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM([]byte(authority))
	return &tls.Config{RootCAs: roots, ServerName: "127.0.0.1"}
}

func TestEachRoleIsRefusedWhatIsNotItsOwn(t *testing.T) {
	c := startCluster(t, 1)
	c.status()
	neither := []string{
		protocol.JoinCall.Subject(), protocol.RoleClient.Inbox() + ".x", protocol.RoleWorker.Inbox() + ".x",
		"$JS.API.STREAM.DELETE.NULLSWARM", "$JS.API.STREAM.PURGE.NULLSWARM", "$JS.API.STREAM.UPDATE.NULLSWARM", "$JS.API.STREAM.MSG.DELETE.NULLSWARM",
	}
	for role, forbidden := range map[string]struct{ publish, subscribe []string }{
		"worker": {
			[]string{protocol.SubmitCall.Subject(), protocol.ControlCall.Subject(), protocol.HoldingCall.Subject(), protocol.StatusCall.Subject(), protocol.InputPrefix + "x.0"},
			[]string{protocol.RoleClient.Inbox() + ".>", protocol.AskCall.Subject(), ">"},
		},
		"client": {
			[]string{protocol.AskCall.Subject(), protocol.CommitCall.Subject(), protocol.ReturnCall.Subject(), protocol.HeartbeatCall.Subject(), protocol.OutputPrefix + "x.0"},
			[]string{protocol.RoleWorker.Inbox() + ".>", protocol.SubmitCall.Subject(), ">"},
		},
	} {
		conn := rawConn(t, c.settings(role), nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}))
		refused := func(subject string, err error) {
			must(t, errors.Join(err, conn.FlushTimeout(patience)))
			if err := conn.LastError(); !errors.Is(err, nats.ErrPermissionViolation) || !strings.Contains(err.Error(), `"`+subject+`"`) {
				t.Errorf("a %s may use %s: %v", role, subject, err)
			}
		}
		for _, subject := range append(forbidden.publish, neither...) {
			refused(subject, conn.Publish(subject, nil))
		}
		for _, subject := range forbidden.subscribe {
			_, err := conn.SubscribeSync(subject)
			refused(subject, err)
		}
	}
	contains(t, c.as("worker", samples(4).args(t.TempDir())...).exits(1), "another role")
	contains(t, c.as("client", "worker").exits(1), "another role")
	contains(t, c.as("worker", "coordinator").exits(2), "not a coordinator's settings")
}

func TestEveryPortRefusesStrangers(t *testing.T) {
	t.Parallel()
	c, other := initCluster(t, 3), initCluster(t, 1)
	c.startAll()
	own := c.settings(coordinatorName(0))
	members, err := config.Members(own.Coordinators)
	must(t, err)
	address := members[0].Address
	eventually(t, "the Raft log", func() bool { return c.metric(0, "log_entries") > 0 })

	anonymous := trusting(own.PeerCA)
	_, certified, err := setup.TLS(own)
	must(t, err)
	record, err := history.Load(c.data(0), true)
	must(t, err)
	within := func(r history.Record) *tls.Config {
		return peer.WithinHistory(certified, func() history.Record { return r })
	}
	member := within(record)
	record.History.Founders = []string{"others"}
	otherHistory := within(record)
	_, foreign, err := setup.TLS(other.settings(coordinatorName(0)))
	must(t, err)
	impostor := member.Clone()
	impostor.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return &foreign.Certificates[0], nil }

	for _, port := range []config.Port{config.RoutePort, config.RaftPort} {
		for name, caller := range map[string]*tls.Config{
			"no certificate": anonymous, "another cluster's": impostor,
			"no history": certified, "another history": otherHistory, "a peer's": member,
		} {
			raw, err := net.Dial("tcp", address(port))
			must(t, err)
			must(t, raw.SetDeadline(time.Now().Add(patience)))
			conn := tls.Client(raw, caller)
			if _, err = conn.Write([]byte("\xffnonsense\r\n")); err == nil {
				_, err = conn.Read(make([]byte, 1))
			}
			if refused := err != nil && strings.Contains(err.Error(), "remote error: tls:"); refused == (caller == member) {
				t.Errorf("port +%d, with %s: %v", port, name, err)
			}
			_ = conn.Close()
		}
	}

	for _, login := range []nats.Option{nats.UserInfo("", ""), nats.UserInfo("worker", ""), nats.UserInfo("coordinator", own.WorkerPassword)} {
		if _, err := nats.Connect(address(config.NATSPort), nats.Secure(anonymous), nats.Timeout(patience), login); !errors.Is(err, nats.ErrAuthorization) {
			t.Errorf("the NATS port, without the password: %v", err)
		}
	}
	plain, err := net.Dial("tcp", address(config.NATSPort))
	must(t, err)
	defer plain.Close()
	_, err = io.WriteString(plain, `CONNECT {"user":"worker","pass":"`+own.WorkerPassword+"\"}\r\nPING\r\n")
	must(t, errors.Join(err, plain.SetDeadline(time.Now().Add(patience))))
	if answer, _ := io.ReadAll(plain); strings.Contains(string(answer), "PONG") {
		t.Error("the NATS port answers without TLS")
	}

	web := http.Client{Transport: &http.Transport{TLSClientConfig: anonymous}}
	for _, page := range []string{monitor.Health, monitor.Ready, monitor.Metrics} {
		for start, want := range map[string]int{"https://": 401, "https://monitor:" + own.WorkerPassword + "@": 401, "http://": 400} {
			response, err := web.Get(start + address(config.MonitorPort) + page)
			if err != nil && want == 400 {
				continue // the server may hang up first
			}
			must(t, err)
			if _ = response.Body.Close(); response.StatusCode != want {
				t.Errorf("%s gives %s", page, response.Status)
			}
		}
	}

	stranger := c.settings("client")
	stranger.Servers, stranger.Password = stranger.Servers[:1], "guess"
	_, err = bus.Call(bounded(t), c.dialWith(stranger, protocol.RoleClient), protocol.StatusCall, &protocol.StatusQuery{})
	if !errors.Is(err, nats.ErrAuthorization) {
		t.Errorf("a client with a wrong password: %v", err)
	}
	stranger.CA = other.settings("client").CA
	_, err = bus.Call(bounded(t), c.dialWith(stranger, protocol.RoleClient), protocol.StatusCall, &protocol.StatusQuery{})
	if untrusted := new(tls.CertificateVerificationError); !errors.As(err, &untrusted) {
		t.Errorf("a client of another cluster: %v", err)
	}
}

func TestSecretsStayInTheirFiles(t *testing.T) {
	c := startCluster(t, 1, "--log-level", "debug")
	worker := c.startWorker("--log-level", "debug")
	run := c.client(samples(4).args(t.TempDir())...).finishes()
	own := c.settings(coordinatorName(0))
	secrets := map[string]string{
		"worker": own.WorkerPassword, "client": own.ClientPassword, "coordinator": own.Password,
		"monitor": own.MonitorPassword, "key": strings.Split(own.Key, "\n")[1],
	}
	for owner, secret := range secrets {
		if strings.Contains(run+worker.output()+c.coordinators[0].output(), secret) {
			t.Errorf("a log holds the secret of %s", owner)
		}
		for _, role := range []string{"worker", "client"} {
			if text, _ := os.ReadFile(c.file(role)); strings.Contains(string(text), secret) != (role == owner) {
				t.Errorf("%s.yaml is wrong about the secret of %s", role, owner)
			}
		}
	}
	for _, name := range []string{"worker", "client", coordinatorName(0)} {
		info, err := os.Stat(c.file(name))
		if must(t, err); info.Mode().Perm() != 0o600 && runtime.GOOS != "windows" {
			t.Errorf("%s.yaml has mode %v", name, info.Mode())
		}
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	t.Parallel()
	c := initCluster(t, 1)
	for list, want := range map[string]string{
		"127.0.0.1,127.0.0.2": "one, three or five", "127.0.0.1:65535": "a port from", "0.0.0.0": "the others can reach",
		"127.0.0.1:5000,127.0.0.1:5003,127.0.0.2": "overlap",
	} {
		contains(t, start(t, "init", t.TempDir(), "--coordinators", list).exits(2), want)
	}
	contains(t, start(t, "init", c.dir, "--coordinators", "127.0.0.1").exits(2), "exists")
	contains(t, c.as(coordinatorName(0), "coordinator", "--join").exits(2), "only one")

	text, err := os.ReadFile(c.file(coordinatorName(0)))
	must(t, err)
	for _, key := range []string{"password", "worker-password", "client-password", "monitor-password", "peer-ca", "certificate", "key"} {
		lacking := filepath.Join(t.TempDir(), "coordinator.yaml")
		must(t, os.WriteFile(lacking, regexp.MustCompile(`(?m)^`+key+`:.*\n( .*\n)*`).ReplaceAll(text, nil), 0o600))
		contains(t, start(t, "coordinator", "--config", lacking, "--listen", "0.0.0.0").exits(2), "without credentials: the settings lack "+key+";")
	}
}

func TestBadMessagesAndVersionsAreRefused(t *testing.T) {
	c := startCluster(t, 1)
	c.status()
	raw, subject := rawConn(t, c.settings("worker")), protocol.AskCall.Subject()
	for _, data := range []string{"", "rubbish", "\x92\x01\xdd\xff\xff\xff\xff"} {
		must(t, raw.PublishRequest(subject, raw.NewInbox(), []byte(data)))
	}
	must(t, raw.PublishRequest(subject, protocol.ControlCall.Subject(), protocol.Encode(&protocol.Ask{Profile: profile()})))
	eventually(t, "four dropped messages", func() bool { return c.metric(0, "dropped_messages_total") == 4 })

	future := protocol.Encode(&protocol.Ask{})
	future[1] = 99
	reply, err := raw.Request(subject, future, patience)
	must(t, err)
	contains(t, string(reply.Data), "protocol version 99")

	refusal := func(err error) string {
		var r bus.Refusal
		errors.As(err, &r)
		return string(r)
	}
	ask := protocol.Ask{Profile: profile()}
	ask.Profile.KernelVersion = 99
	_, err = bus.Call(bounded(t), c.dial(protocol.RoleWorker), protocol.AskCall, &ask)
	contains(t, refusal(err), "kernel version 99")
	const id = "0123456789abcdef"
	_, err = bus.Call(bounded(t), c.conn, protocol.SubmitCall, &protocol.Submit{Study: id, Jobs: []protocol.Submission{{Job: protocol.Job{ID: id, KernelVersion: 98}}}})
	contains(t, refusal(err), "kernel version 98")
}
