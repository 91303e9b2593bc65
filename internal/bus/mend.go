package bus

import (
	"context"
	"errors"
	"time"
)

// A replica that finds damage on its disk drops all that follows it, and waits to
// copy that from a leader. If most replicas do so, JetStream never elects one. Its
// only sign of this is a complaint in the log, every five seconds.
const (
	stuckComplaint = "catchup aborted, no leader"
	stuckGap       = 12 * time.Second // between complaints that belong together
	stuckTime      = 30 * time.Second // several elections
)

// MendStore deletes, until ctx ends, a store that stays stuck although every peer
// is within reach. The leading coordinator then makes a new one, and what the old
// one held is computed again, or sent again by its client.
func (s *Server) MendStore(ctx context.Context, conn *Conn) {
	var since, last time.Time
	for {
		select {
		case <-ctx.Done():
			return
		case <-s.log.stuck:
		}
		now := time.Now()
		if now.Sub(last) > stuckGap || s.nats.NumRemotes() < s.peers {
			since = now
		}
		if last = now; now.Sub(since) < stuckTime {
			continue
		}
		s.log.log.Error("most replicas of the store are damaged, so it starts empty; samples that were not yet collected will be computed again")
		if err := conn.js.DeleteStream(ctx, streamName); err != nil && !errors.Is(err, ErrNoStore) { // a peer may have been first
			s.log.log.Warn("the damaged store is not yet deleted", "error", err)
		}
	}
}
