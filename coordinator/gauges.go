package coordinator

import "time"

// Gauges describe a coordinator, for health checks and metrics.
type Gauges struct {
	Leading     bool
	KnowsLeader bool
	Commits     uint64 // applied by this process
	LogEntries  uint64 // since the last compaction
	Studies     int
	Leases      int
	Waiting     int // tasks
	Workers     int // known only while leading, as is StoreBytes
	StoreBytes  int64
	// StoreProblem is the reason why the leader cannot open the store, or nil.
	// StoreRefused is set once NATS has refused to create the store for so long that
	// waiting will not help.
	StoreProblem error
	StoreRefused bool
}

// Gauges returns the current readings.
func (c *Coordinator) Gauges() Gauges {
	_, leaderID := c.raft.LeaderWithID()
	g := Gauges{KnowsLeader: leaderID != ""}
	if first, err := c.log.FirstIndex(); err == nil && first > 0 {
		g.LogEntries = max(c.raft.LastIndex()+1, first) - first
	}
	c.fsm.read(func(s *state) {
		g.Commits = c.fsm.commits
		g.Studies = len(s.studies)
		for _, st := range s.studies {
			for _, j := range st.jobs {
				g.Leases += j.totals.running
				g.Waiting += j.totals.waiting
			}
		}
	})
	if l := c.leader.Load(); l != nil {
		l.withState(func(*state) {
			g.Leading = true
			g.Workers = len(l.tracker.workers)
			g.StoreBytes = l.store.bytes
			g.StoreProblem = l.store.problem
			g.StoreRefused = l.store.refusedPermanently(time.Now())
		})
	}
	return g
}
