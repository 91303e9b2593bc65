package bus

import "github.com/nats-io/nats-server/v2/server"

// A Replica is the state of one server's copy of the store, as JetStream's Raft sees it.
type Replica struct {
	Group     string `json:"group"` // new for each store; empty if the server has no copy
	HasLeader bool   `json:"has_leader"`
	// Incomplete is set while the copy waits to fill a gap from a leader, as it does
	// after finding damage on its disk. It votes meanwhile, but cannot be elected.
	Incomplete bool   `json:"incomplete"`
	Applied    uint64 `json:"applied"`
	LastTerm   uint64 `json:"last_term"`
	LastIndex  uint64 `json:"last_index"`
}

// Replica returns the state of this server's copy.
func (s *Server) Replica() Replica {
	stream := s.stream()
	if stream == nil || stream.RaftGroup == "" {
		return Replica{}
	}
	node, found := s.raftNode(server.DEFAULT_GLOBAL_ACCOUNT, stream.RaftGroup)
	if !found {
		return Replica{}
	}
	return Replica{
		Group: stream.RaftGroup, HasLeader: node.Leader != "", Incomplete: node.Paused,
		Applied: node.Applied, LastTerm: node.PTerm, LastIndex: node.PIndex,
	}
}

// Deadlocked reports whether the replicas, which must be all that there are, can
// never elect a leader: each is incomplete, or its log is behind most of the others'.
func Deadlocked(replicas []Replica) bool {
	for _, candidate := range replicas {
		if candidate.Group == "" || candidate.Group != replicas[0].Group || candidate.HasLeader {
			return false
		}
		votes := 0
		for _, voter := range replicas {
			if !candidate.behind(voter) {
				votes++
			}
		}
		if !candidate.Incomplete && votes > len(replicas)/2 {
			return false
		}
	}
	return len(replicas) > 0
}

func (r Replica) behind(other Replica) bool {
	if r.LastTerm != other.LastTerm {
		return r.LastTerm < other.LastTerm
	}
	return r.LastIndex < other.LastIndex
}
