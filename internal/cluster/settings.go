package cluster

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"io"
	"log/slog"
	"os"
	"runtime"
	"strings"

	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/internal/machine"
	"github.com/nullswarm/nullswarm/internal/program"
	"github.com/nullswarm/nullswarm/internal/usage"
	"github.com/nullswarm/nullswarm/protocol"
	"github.com/nullswarm/nullswarm/worker"
)

// Logger returns the log that the settings ask for, at the given level by default.
func Logger(w io.Writer, settings *config.Node, level slog.Level) (*slog.Logger, error) {
	if settings.LogLevel != "" {
		if err := level.UnmarshalText([]byte(settings.LogLevel)); err != nil {
			return nil, usage.Errorf("log-level is %q: choose debug, info, warn or error",
				settings.LogLevel)
		}
	}
	switch options := (&slog.HandlerOptions{Level: level}); settings.LogFormat {
	case "", "text":
		return slog.New(slog.NewTextHandler(w, options)), nil
	case "json":
		return slog.New(slog.NewJSONHandler(w, options)), nil
	}
	return nil, usage.Errorf("log-format is %q: choose text or json", settings.LogFormat)
}

// WorkerOptions returns a worker as the settings describe it.
func WorkerOptions(settings *config.Node, log *slog.Logger) (worker.Options, error) {
	hostname, _ := os.Hostname() // The name is only for people.
	o := worker.Options{
		Name:     cmp.Or(settings.Name, hostname, "worker"),
		Cores:    cmp.Or(settings.Workers, runtime.GOMAXPROCS(0)),
		Memory:   cmp.Or(int64(settings.Memory), machine.Memory()/5*4),
		Programs: map[string][]string{}, ProgramTimeout: settings.ProgramTimeout, Log: log,
	}
	for _, entry := range settings.Programs {
		name, command, _ := strings.Cut(entry, "=")
		argv, err := program.Split(command)
		if err != nil {
			return o, usage.Errorf("program %q: %w; write it as NAME=COMMAND", entry, err)
		}
		o.Programs[name] = argv
	}
	return o, nil
}

// Dial connects to the cluster that the settings name.
func Dial(settings *config.Node, role protocol.Role, log *slog.Logger) (*bus.Conn, error) {
	if len(settings.Servers) == 0 {
		return nil, usage.Errorf(
			"no cluster is named: give --config %s.yaml, which `nullswarm init` writes", role)
	}
	access := bus.Access{
		Servers: settings.Servers, Role: role, Log: log,
		User: settings.User, Password: settings.Password, CredsFile: settings.Creds,
	}
	if settings.CA != "" {
		roots := x509.NewCertPool()
		if !roots.AppendCertsFromPEM([]byte(settings.CA)) {
			return nil, usage.Errorf("the setting ca holds no certificate: give it as PEM text")
		}
		access.TLS = &tls.Config{
			RootCAs: roots, ServerName: settings.TLSName, MinVersion: tls.VersionTLS12,
		}
	}
	conn, err := bus.Dial(access)
	if err != nil {
		return nil, fmt.Errorf("%w: check the setting servers", err)
	}
	return conn, nil
}
