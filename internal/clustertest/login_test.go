package clustertest

import (
	"errors"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
)

// NATS logs the user name of a failed login. These names look like its own error messages.
func TestFailedLoginsChangeNothing(t *testing.T) {
	t.Parallel()
	for name, duration := range map[string]time.Duration{
		"catchup aborted, no leader": 35 * time.Second, // longer than a store may be deadlocked
		"no space left on device":    2 * time.Second,
		"Critical write error":       2 * time.Second,
	} {
		t.Run(name, func(t *testing.T) {
			c := startCluster(t, 1)
			r := newRequest(40)
			dir := c.leaveUncollected(r)
			settings := c.settings("client")
			began := time.Now()
			eventually(t, "the logins to end", func() bool {
				_, err := nats.Connect(settings.Servers[0], nats.Secure(anonymousTLS(settings.CA)),
					nats.Timeout(waitTimeout), nats.UserInfo(name, "wrong"))
				if !errors.Is(err, nats.ErrAuthorization) {
					t.Fatalf("a login gave: %v", err)
				}
				return time.Since(began) > duration
			})
			mustContain(t, c.coordinators[0].output(), name)
			mustContain(t, c.client("fetch", dir).awaitResult(), "the whole study")
			r.mustMatchLocal(t, dir)
		})
	}
}
