// Package monitor serves a coordinator's health, readiness and Prometheus
// metrics, behind TLS and a password.
package monitor

import (
	"context"
	"crypto/subtle"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/nullswarm/nullswarm/coordinator"
)

// The paths of the pages that an Endpoint serves.
const (
	Health  = "/healthz"
	Ready   = "/readyz"
	Metrics = "/metrics"
)

const (
	user    = "monitor"
	timeout = 10 * time.Second
)

// An Endpoint describes a monitoring port, for both the server and its clients.
type Endpoint struct {
	Address  string
	TLS      *tls.Config
	Password string
}

// A Snapshot is the state of a coordinator at one moment.
type Snapshot struct {
	coordinator.Gauges
	StoreLimit int64
	Dropped    uint64
	NotReady   error // why the coordinator is not ready, or nil
}

// Serve opens the port, and answers until stop is called.
func (e Endpoint) Serve(read func() Snapshot, log *slog.Logger) (stop func(), err error) {
	listener, err := tls.Listen("tcp", e.Address, e.TLS)
	if err != nil {
		return nil, fmt.Errorf("opening the monitoring port: %w", err)
	}
	pages := http.NewServeMux()
	pages.HandleFunc("GET "+Health, func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprintln(w, "alive")
	})
	pages.HandleFunc("GET "+Ready, func(w http.ResponseWriter, _ *http.Request) {
		if err := read().NotReady; err != nil {
			http.Error(w, "not ready: "+err.Error(), http.StatusServiceUnavailable)
			return
		}
		fmt.Fprintln(w, "ready")
	})
	pages.Handle("GET "+Metrics, promhttp.HandlerFor(newRegistry(read), promhttp.HandlerOpts{}))
	server := &http.Server{
		Handler:      e.requirePassword(pages),
		ReadTimeout:  timeout,
		WriteTimeout: timeout,
		ErrorLog:     slog.NewLogLogger(log.Handler(), slog.LevelDebug),
	}
	go func() {
		if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			log.Error("the monitoring port has stopped", "error", err)
		}
	}()
	// An error from Close is ignored, because the process is about to end.
	return func() { _ = server.Close() }, nil
}

// requirePassword wraps pages in HTTP basic authentication.
func (e Endpoint) requirePassword(pages http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		name, password, _ := r.BasicAuth()
		if name != user || subtle.ConstantTimeCompare([]byte(password), []byte(e.Password)) != 1 {
			w.Header().Set("WWW-Authenticate", `Basic realm="nullswarm"`)
			http.Error(w, "give the user monitor and the setting monitor-password",
				http.StatusUnauthorized)
			return
		}
		pages.ServeHTTP(w, r)
	})
}

// Get fetches a page. It returns an error unless the status is 200 OK.
func (e Endpoint) Get(ctx context.Context, page string) (string, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "https://"+e.Address+page, nil)
	if err != nil {
		return "", err
	}
	request.SetBasicAuth(user, e.Password)
	client := http.Client{
		Timeout:   timeout,
		Transport: &http.Transport{TLSClientConfig: e.TLS, DisableKeepAlives: true},
	}
	response, err := client.Do(request)
	if err != nil {
		return "", fmt.Errorf("the coordinator does not answer: %w", err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode != http.StatusOK {
		err = fmt.Errorf("the coordinator says: %s", strings.TrimSpace(string(body)))
	}
	return string(body), err
}
