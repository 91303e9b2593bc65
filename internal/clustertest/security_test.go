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

// rawConn connects to NATS directly, bypassing package bus.
func rawConn(t *testing.T, settings *config.Node, options ...nats.Option) *nats.Conn {
	t.Helper()
	options = append(options,
		nats.Timeout(waitTimeout),
		nats.Secure(anonymousTLS(settings.CA)),
		nats.UserInfo(settings.User, settings.Password),
		nats.CustomInboxPrefix(protocol.Role(settings.User).Inbox()),
	)
	conn, err := nats.Connect(settings.Servers[0], options...)
	must(t, err)
	t.Cleanup(conn.Close)
	return conn
}

// anonymousTLS returns the TLS settings of a caller that trusts the authority but has no
// certificate of its own.
func anonymousTLS(authority string) *tls.Config {
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM([]byte(authority))
	return &tls.Config{RootCAs: roots, ServerName: "127.0.0.1"}
}

func TestEachRoleIsLimitedToItsOwnSubjects(t *testing.T) {
	c := startCluster(t, 1)
	c.status()
	forbiddenToBoth := []string{
		protocol.JoinCall.Subject(),
		protocol.RoleClient.Inbox() + ".x",
		protocol.RoleWorker.Inbox() + ".x",
		"$JS.API.STREAM.DELETE.NULLSWARM",
		"$JS.API.STREAM.PURGE.NULLSWARM",
		"$JS.API.STREAM.UPDATE.NULLSWARM",
		"$JS.API.STREAM.MSG.DELETE.NULLSWARM",
	}
	for role, forbidden := range map[string]struct{ publish, subscribe []string }{
		"worker": {
			publish: []string{
				protocol.SubmitCall.Subject(),
				protocol.ControlCall.Subject(),
				protocol.HoldingCall.Subject(),
				protocol.StatusCall.Subject(),
				protocol.InputPrefix + "x.0",
			},
			subscribe: []string{
				protocol.RoleClient.Inbox() + ".>",
				protocol.AskCall.Subject(),
				">",
			},
		},
		"client": {
			publish: []string{
				protocol.AskCall.Subject(),
				protocol.CommitCall.Subject(),
				protocol.ReturnCall.Subject(),
				protocol.HeartbeatCall.Subject(),
				protocol.OutputPrefix + "x.0",
			},
			subscribe: []string{
				protocol.RoleWorker.Inbox() + ".>",
				protocol.SubmitCall.Subject(),
				">",
			},
		},
	} {
		ignoreErrors := nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {})
		conn := rawConn(t, c.settings(role), ignoreErrors)
		checkRefused := func(subject string, err error) {
			must(t, errors.Join(err, conn.FlushTimeout(waitTimeout)))
			last := conn.LastError()
			denied := errors.Is(last, nats.ErrPermissionViolation)
			if !denied || !strings.Contains(last.Error(), `"`+subject+`"`) {
				t.Errorf("a %s may use %s: %v", role, subject, last)
			}
		}
		for _, subject := range append(forbidden.publish, forbiddenToBoth...) {
			checkRefused(subject, conn.Publish(subject, nil))
		}
		for _, subject := range forbidden.subscribe {
			_, err := conn.SubscribeSync(subject)
			checkRefused(subject, err)
		}
	}
	run := c.startAs("worker", newRequest(4).args(t.TempDir())...)
	mustContain(t, run.awaitExit(1), "another role")
	mustContain(t, c.startAs("client", "worker").awaitExit(1), "another role")
	mustContain(t, c.startAs("worker", "coordinator").awaitExit(2), "not a coordinator's settings")
}

func TestEveryPortRefusesUnauthorisedCallers(t *testing.T) {
	t.Parallel()
	c := initCluster(t, 3)
	other := initCluster(t, 1)
	c.startAll()
	own := c.settings(coordinatorName(0))
	members, err := config.Members(own.Coordinators)
	must(t, err)
	address := members[0].Address
	eventually(t, "the Raft log", func() bool { return c.metric(0, "log_entries") > 0 })

	anonymous := anonymousTLS(own.PeerCA)
	_, certified, err := setup.TLS(own)
	must(t, err)
	record, err := history.Load(c.dataDir(0), true)
	must(t, err)
	withHistory := func(r history.Record) *tls.Config {
		return peer.WithinHistory(certified, func() history.Record { return r })
	}
	member := withHistory(record)
	record.History.Founders = []string{"others"}
	otherHistory := withHistory(record)
	_, foreign, err := setup.TLS(other.settings(coordinatorName(0)))
	must(t, err)
	impostor := member.Clone()
	impostor.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
		return &foreign.Certificates[0], nil
	}

	for _, port := range []config.Port{config.RoutePort, config.RaftPort} {
		for name, caller := range map[string]*tls.Config{
			"no certificate":    anonymous,
			"another cluster's": impostor,
			"no history":        certified,
			"another history":   otherHistory,
			"a peer's":          member,
		} {
			raw, err := net.Dial("tcp", address(port))
			must(t, err)
			must(t, raw.SetDeadline(time.Now().Add(waitTimeout)))
			conn := tls.Client(raw, caller)
			_, err = conn.Write([]byte("\xffnonsense\r\n"))
			if err == nil {
				_, err = conn.Read(make([]byte, 1))
			}
			refused := err != nil && strings.Contains(err.Error(), "remote error: tls:")
			if refused == (caller == member) {
				t.Errorf("port +%d, with %s: %v", port, name, err)
			}
			_ = conn.Close()
		}
	}

	for _, login := range []nats.Option{
		nats.UserInfo("", ""),
		nats.UserInfo("worker", ""),
		nats.UserInfo("coordinator", own.WorkerPassword),
	} {
		options := []nats.Option{nats.Secure(anonymous), nats.Timeout(waitTimeout), login}
		_, err := nats.Connect(address(config.NATSPort), options...)
		if !errors.Is(err, nats.ErrAuthorization) {
			t.Errorf("the NATS port, without the password: %v", err)
		}
	}
	plain, err := net.Dial("tcp", address(config.NATSPort))
	must(t, err)
	defer plain.Close()
	connect := `CONNECT {"user":"worker","pass":"` + own.WorkerPassword + `"}`
	_, err = io.WriteString(plain, connect+"\r\nPING\r\n")
	must(t, errors.Join(err, plain.SetDeadline(time.Now().Add(waitTimeout))))
	if answer, _ := io.ReadAll(plain); strings.Contains(string(answer), "PONG") {
		t.Error("the NATS port answers without TLS")
	}

	web := http.Client{Transport: &http.Transport{TLSClientConfig: anonymous}}
	for _, page := range []string{monitor.Health, monitor.Ready, monitor.Metrics} {
		for prefix, want := range map[string]int{
			"https://": 401,
			"https://monitor:" + own.WorkerPassword + "@": 401,
			"http://": 400,
		} {
			response, err := web.Get(prefix + address(config.MonitorPort) + page)
			if err != nil && want == 400 {
				continue // the server may hang up first
			}
			must(t, err)
			_ = response.Body.Close()
			if response.StatusCode != want {
				t.Errorf("%s gives %s", page, response.Status)
			}
		}
	}

	badSettings := c.settings("client")
	badSettings.Servers = badSettings.Servers[:1]
	badSettings.Password = "guess"
	queryStatus := func() error {
		ctx := timeoutContext(t)
		conn := c.dialWith(badSettings, protocol.RoleClient)
		_, err := bus.Call(ctx, conn, protocol.StatusCall, &protocol.StatusQuery{})
		return err
	}
	err = queryStatus()
	if !errors.Is(err, nats.ErrAuthorization) {
		t.Errorf("a client with a wrong password: %v", err)
	}
	badSettings.CA = other.settings("client").CA
	err = queryStatus()
	if untrusted := new(tls.CertificateVerificationError); !errors.As(err, &untrusted) {
		t.Errorf("a client of another cluster: %v", err)
	}
}

func TestSecretsStayInTheirFiles(t *testing.T) {
	c := startCluster(t, 1, "--log-level", "debug")
	worker := c.startWorker("--log-level", "debug")
	run := c.client(newRequest(4).args(t.TempDir())...).awaitResult()
	own := c.settings(coordinatorName(0))
	secrets := map[string]string{
		"worker":      own.WorkerPassword,
		"client":      own.ClientPassword,
		"coordinator": own.Password,
		"monitor":     own.MonitorPassword,
		"key":         strings.Split(own.Key, "\n")[1],
	}
	for owner, secret := range secrets {
		if strings.Contains(run+worker.output()+c.coordinators[0].output(), secret) {
			t.Errorf("a log holds the secret of %s", owner)
		}
		for _, role := range []string{"worker", "client"} {
			text, _ := os.ReadFile(c.configFile(role))
			if strings.Contains(string(text), secret) != (role == owner) {
				t.Errorf("%s.yaml is wrong about the secret of %s", role, owner)
			}
		}
	}
	for _, name := range []string{"worker", "client", coordinatorName(0)} {
		info, err := os.Stat(c.configFile(name))
		must(t, err)
		if info.Mode().Perm() != 0o600 && runtime.GOOS != "windows" {
			t.Errorf("%s.yaml has mode %v", name, info.Mode())
		}
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	t.Parallel()
	c := initCluster(t, 1)
	for list, want := range map[string]string{
		"127.0.0.1,127.0.0.2": "one, three or five",
		"127.0.0.1:65535":     "a port from",
		"0.0.0.0":             "the others can reach",
		"127.0.0.1:5000,127.0.0.1:5003,127.0.0.2": "overlap",
	} {
		mustContain(t, start(t, "init", t.TempDir(), "--coordinators", list).awaitExit(2), want)
	}
	mustContain(t, start(t, "init", c.dir, "--coordinators", "127.0.0.1").awaitExit(2), "exists")
	mustContain(t, c.startAs(coordinatorName(0), "coordinator", "--join").awaitExit(2), "only one")

	text, err := os.ReadFile(c.configFile(coordinatorName(0)))
	must(t, err)
	for _, key := range []string{
		"password", "worker-password", "client-password", "monitor-password",
		"peer-ca", "certificate", "key",
	} {
		incomplete := filepath.Join(t.TempDir(), "coordinator.yaml")
		setting := regexp.MustCompile(`(?m)^` + key + `:.*\n( .*\n)*`)
		must(t, os.WriteFile(incomplete, setting.ReplaceAll(text, nil), 0o600))
		p := start(t, "coordinator", "--config", incomplete, "--listen", "0.0.0.0")
		mustContain(t, p.awaitExit(2), "without credentials: the settings lack "+key+";")
	}
}

func TestBadMessagesAndVersionsAreRefused(t *testing.T) {
	c := startCluster(t, 1)
	c.status()
	raw := rawConn(t, c.settings("worker"))
	subject := protocol.AskCall.Subject()
	for _, data := range []string{"", "rubbish", "\x92\x01\xdd\xff\xff\xff\xff"} {
		must(t, raw.PublishRequest(subject, raw.NewInbox(), []byte(data)))
	}
	// This message is valid, but its reply subject is not an inbox.
	valid := protocol.Encode(&protocol.Ask{Profile: fakeProfile()})
	must(t, raw.PublishRequest(subject, protocol.ControlCall.Subject(), valid))
	eventually(t, "four dropped messages", func() bool {
		return c.metric(0, "dropped_messages_total") == 4
	})

	future := protocol.Encode(&protocol.Ask{})
	future[1] = 99
	reply, err := raw.Request(subject, future, waitTimeout)
	must(t, err)
	mustContain(t, string(reply.Data), "protocol version 99")

	refusal := func(err error) string {
		var r bus.Refusal
		errors.As(err, &r)
		return string(r)
	}
	ask := protocol.Ask{Profile: fakeProfile()}
	ask.Profile.KernelVersion = 99
	_, err = bus.Call(timeoutContext(t), c.dial(protocol.RoleWorker), protocol.AskCall, &ask)
	mustContain(t, refusal(err), "kernel version 99")
	const id = "0123456789abcdef"
	submit := protocol.Submit{
		Study: id,
		Jobs:  []protocol.Submission{{Job: protocol.Job{ID: id, KernelVersion: 98}}},
	}
	_, err = bus.Call(timeoutContext(t), c.conn, protocol.SubmitCall, &submit)
	mustContain(t, refusal(err), "kernel version 98")
}
