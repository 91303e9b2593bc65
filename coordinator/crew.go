package coordinator

import (
	"maps"
	"slices"
	"time"

	"github.com/nullswarm/nullswarm/protocol"
)

const (
	leaseTime = 10 * time.Second // without a heartbeat, after which a lease expires
	turnTime  = 5 * time.Second  // that a lease keeps its core before more urgent work may take it
	// A lease that has run for leaseTime at under 1/slowFactor of another worker's
	// pace on the same job is taken away, if a faster worker has a core free.
	slowFactor = 4
	benchTime  = 6 * leaseTime // for which a slow worker is then served last
)

// A crew is what the leader has heard from workers. It is not replicated: a new
// leader gives every lease a full leaseTime. The caller supplies the time.
type crew struct {
	workers map[string]*member
	leases  map[uint64]*pulse // by epoch
	paces   map[jobID]pace    // the best of each job
}

type member struct {
	profile protocol.Profile
	heard   time.Time
	idle    time.Time // when it last asked for work and got none
	slow    time.Time // when it last lost a lease for slowness
}

type pulse struct {
	task         protocol.Task
	worker       string
	since, heard time.Time
	first, steps int64 // at since, and at heard
	granted      bool  // this leader has followed it from its start
}

type jobID struct{ study, job string }

type pace struct {
	worker string
	rate   float64 // steps a second
}

func newCrew() crew {
	return crew{workers: map[string]*member{}, leases: map[uint64]*pulse{}, paces: map[jobID]pace{}}
}

func (c *crew) greet(profile protocol.Profile, now time.Time) *member {
	m := c.workers[profile.Worker]
	if m == nil {
		m = new(member)
		c.workers[profile.Worker] = m
	}
	m.profile, m.heard = profile, now
	return m
}

// follow starts the clock of a lease, unless it runs already.
func (c *crew) follow(at protocol.Task, t *task, now time.Time) *pulse {
	if c.leases[t.Epoch] == nil {
		c.leases[t.Epoch] = &pulse{task: at, worker: t.Worker, since: now, heard: now, first: -1, steps: t.Steps}
	}
	return c.leases[t.Epoch]
}

// welcome starts the clocks of leases that were just granted.
func (c *crew) welcome(s *state, leases []protocol.Lease, now time.Time) {
	for _, lease := range leases {
		if s.holds(lease.Task, lease.Epoch) {
			_, _, t := s.find(lease.Task)
			c.follow(lease.Task, t, now).granted = true
		}
	}
}

// hear returns the epochs in a heartbeat that no longer hold.
func (c *crew) hear(s *state, q *protocol.Heartbeat, now time.Time) (revoked []uint64) {
	c.greet(q.Profile, now)
	for _, beat := range q.Beats {
		if s.holds(beat.Task, beat.Epoch) {
			c.advance(beat, now)
		} else {
			revoked = append(revoked, beat.Epoch)
		}
	}
	return revoked
}

func (c *crew) advance(beat protocol.Beat, now time.Time) {
	p := c.leases[beat.Epoch]
	if p == nil {
		return
	}
	if p.first >= 0 { // a commit may be older than the last heartbeat
		beat.Steps = max(beat.Steps, p.steps)
	} else if beat.Steps > 0 { // loading the graph is no part of the pace
		if p.granted { // a brief lease gives no other reading
			c.record(p, float64(beat.Steps-p.steps)/max(now.Sub(p.since).Seconds(), 1e-3))
		}
		p.first, p.since = beat.Steps, now
	}
	p.steps, p.heard = beat.Steps, now
	if now.Sub(p.since) >= time.Second {
		c.record(p, p.rate())
	}
}

func (c *crew) record(p *pulse, rate float64) {
	if id := (jobID{p.task.Study, p.task.Job}); p.task.Chain != protocol.Pilot && rate > c.paces[id].rate {
		c.paces[id] = pace{p.worker, rate}
	}
}

func (p *pulse) rate() float64 {
	if p.first < 0 {
		return 0
	}
	return float64(p.steps-p.first) / max(p.heard.Sub(p.since).Seconds(), 1e-3)
}

// overdue returns the leases that are silent or slow, and forgets what is past.
func (c *crew) overdue(s *state, now time.Time) (leases []leaseID) {
	maps.DeleteFunc(c.workers, func(_ string, m *member) bool { return now.Sub(m.heard) > leaseTime })
	maps.DeleteFunc(c.leases, func(epoch uint64, p *pulse) bool { return !s.holds(p.task, epoch) })
	maps.DeleteFunc(c.paces, func(id jobID, p pace) bool { return s.study(id.study) == nil || c.workers[p.worker] == nil })
	s.eachLease(func(at protocol.Task, t *task) {
		if p := c.follow(at, t, now); now.Sub(p.heard) > leaseTime || c.lags(p, now) {
			leases = append(leases, leaseID{at, t.Epoch})
		}
	})
	return leases
}

// lags reports whether a lease should pass to the job's fastest worker, which is idle.
func (c *crew) lags(p *pulse, now time.Time) bool {
	best := c.paces[jobID{p.task.Study, p.task.Job}]
	holder, rival := c.workers[p.worker], c.workers[best.worker]
	if holder == nil || rival == nil || holder == rival || now.Sub(rival.idle) > 2*holdTime ||
		p.heard.Sub(p.since) < leaseTime || slowFactor*p.rate() >= best.rate {
		return false
	}
	holder.slow = now
	return true
}

// benched reports whether a worker must leave work to a faster one that is idle.
func (c *crew) benched(m *member, now time.Time) bool {
	if now.Sub(m.slow) > benchTime {
		return false
	}
	for _, other := range c.workers {
		if now.Sub(other.slow) > benchTime && now.Sub(other.idle) <= 2*holdTime {
			return true
		}
	}
	return false
}

// shouldYield reports whether a lease has had its turn, and holds a core that
// clearly more urgent work is waiting for.
func (c *crew) shouldYield(s *state, epoch uint64, now time.Time) bool {
	p := c.leases[epoch]
	if p == nil || now.Sub(p.since) < turnTime || c.workers[p.worker] == nil {
		return false
	}
	profile := c.workers[p.worker].profile
	ownStudy, own, _ := s.find(p.task)
	for _, st := range s.studies {
		if !st.active() || st != ownStudy && st.running()+1 >= ownStudy.running() {
			continue
		}
		if slices.ContainsFunc(st.jobs, func(j *job) bool {
			return j.tally.waiting > 0 && j.fits(&profile, profile.Memory) && (st != ownStudy || 4*j.cost() < own.cost())
		}) {
			return true
		}
	}
	return false
}
