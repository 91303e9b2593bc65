package clustertest

import (
	"errors"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
)

// NATS logs the name in a failed login. These names are lines that it also logs of itself.
func TestFailedLoginsChangeNothing(t *testing.T) {
	t.Parallel()
	for name, duration := range map[string]time.Duration{
		"catchup aborted, no leader": 35 * time.Second, // longer than a store may be deadlocked
		"no space left on device":    2 * time.Second,
		"Critical write error":       2 * time.Second,
	} {
		t.Run(name, func(t *testing.T) {
			c, r := startCluster(t, 1), samples(40)
			dir, settings := c.leaveUncollected(r), c.settings("client")
			began := time.Now()
			eventually(t, "the logins to end", func() bool {
				_, err := nats.Connect(settings.Servers[0], nats.Secure(trusting(settings.CA)),
					nats.Timeout(patience), nats.UserInfo(name, "wrong"))
				if !errors.Is(err, nats.ErrAuthorization) {
					t.Fatalf("a login gave: %v", err)
				}
				return time.Since(began) > duration
			})
			contains(t, c.coordinators[0].output(), name)
			contains(t, c.client("fetch", dir).finishes(), "the whole study")
			r.matches(t, dir)
		})
	}
}
