package bus

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// replicaGrace is far longer than NATS takes to start or restart a replica.
const replicaGrace = 10 * time.Second

// Check returns an error once the server can no longer store anything. NATS would
// carry on without its store. It must be called often, from one goroutine.
func (s *Server) Check() error {
	if err := s.log.fatalError(); err != nil {
		return err
	}
	if !s.nats.JetStreamEnabled() {
		return errors.New(
			"NATS has turned JetStream off after a failed write; its log has the cause")
	}
	if !s.nats.JetStreamIsClustered() {
		return s.checkStandaloneStream()
	}
	if !s.replicaStopped() {
		s.replicaSeenAt = time.Now()
	}
	if time.Since(s.replicaSeenAt) > replicaGrace {
		cause := cmp.Or(s.Ready(), errors.New("its log has the cause"))
		return fmt.Errorf("NATS has stopped its replica: %w", cause)
	}
	return nil
}

// checkStandaloneStream detects a failed write on a server without peers. That is the
// only reason why such a server calls a loaded stream unhealthy.
func (s *Server) checkStandaloneStream() error {
	if s.stream() == nil {
		return nil
	}
	health := s.nats.Healthz(&server.HealthzOptions{
		Account: server.DEFAULT_GLOBAL_ACCOUNT, Stream: streamName, Details: true,
	})
	for _, e := range health.Errors {
		if e.Type == server.HealthzErrorStream && s.stream() != nil {
			return errors.New(e.Error)
		}
	}
	return nil
}

// replicaStopped reports whether one of JetStream's Raft nodes has left its group or
// become an observer, as they do after a failed write.
func (s *Server) replicaStopped() bool {
	stopped := func(node server.RaftzGroup, found bool) bool {
		return !found || node.Observer || node.WALError != nil
	}
	const metaGroup = "_meta_"
	if stopped(s.raftNode(server.DEFAULT_SYSTEM_ACCOUNT, metaGroup)) {
		return true
	}
	stream := s.stream()
	if stream == nil || stream.RaftGroup == "" {
		return false
	}
	return stopped(s.raftNode(server.DEFAULT_GLOBAL_ACCOUNT, stream.RaftGroup))
}

// stream returns nil unless the server has the store loaded.
func (s *Server) stream() *server.StreamDetail {
	account, err := s.nats.JszAccount(&server.JSzOptions{
		Account: server.DEFAULT_GLOBAL_ACCOUNT, Streams: true, RaftGroups: true,
	})
	if err != nil { // JetStream is off, which Check reports.
		return nil
	}
	for i := range account.Streams {
		if account.Streams[i].Name == streamName {
			return &account.Streams[i]
		}
	}
	return nil
}

func (s *Server) raftNode(account, group string) (node server.RaftzGroup, found bool) {
	status := s.nats.Raftz(&server.RaftzOptions{AccountFilter: account, GroupFilter: group})
	if status != nil {
		node, found = (*status)[account][group]
	}
	return node, found
}

// Ready reports why the server is not yet able to serve the store, or nil.
func (s *Server) Ready() error {
	if health := s.nats.Healthz(nil); health.Error != "" {
		return errors.New(health.Error)
	}
	return nil
}
