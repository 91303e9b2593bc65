package coordinator

import (
	"maps"
	"slices"
	"time"

	"github.com/nullswarm/nullswarm/protocol"
)

const (
	// leaseTimeout is how long a lease lasts without a heartbeat.
	leaseTimeout = 10 * time.Second
	// preemptAfter is how long a lease keeps its core before more urgent work may take it.
	preemptAfter = 5 * time.Second
	// slowFactor defines a slow lease: one that has run for leaseTimeout at less than
	// 1/slowFactor of another worker's speed on the same job. A slow lease is revoked
	// if that worker has a free core.
	slowFactor = 4
	// slowPenaltyTime is how long a worker is served last after it loses a slow lease.
	slowPenaltyTime = 6 * leaseTimeout
)

// A workerTracker records what the leader has heard from workers. It is not replicated,
// so a new leader gives every lease a full leaseTimeout. The caller supplies the time.
type workerTracker struct {
	workers map[string]*workerInfo
	leases  map[uint64]*leaseProgress // by epoch
	fastest map[jobID]workerSpeed     // the highest speed seen on each job
}

type workerInfo struct {
	profile  protocol.Profile
	lastSeen time.Time
	lastIdle time.Time // when it last asked for work and got none
	lastSlow time.Time // when it last lost a lease for slowness
}

// leaseProgress measures the speed of one lease, and records its last heartbeat.
type leaseProgress struct {
	task   protocol.Task
	worker string

	since      time.Time // when the measurement began
	firstSteps int64     // the step count at since, or -1 until steps are reported
	lastSeen   time.Time
	steps      int64 // the step count at lastSeen
	granted    bool  // this leader granted the lease, and so has tracked it from its start
}

type jobID struct{ study, job string }

type workerSpeed struct {
	worker string
	rate   float64 // steps per second
}

func newWorkerTracker() workerTracker {
	return workerTracker{
		workers: map[string]*workerInfo{},
		leases:  map[uint64]*leaseProgress{},
		fastest: map[jobID]workerSpeed{},
	}
}

func (wt *workerTracker) recordWorker(profile protocol.Profile, now time.Time) *workerInfo {
	w := wt.workers[profile.Worker]
	if w == nil {
		w = new(workerInfo)
		wt.workers[profile.Worker] = w
	}
	w.profile = profile
	w.lastSeen = now
	return w
}

// track returns the progress of a task's lease, and starts its timer if the lease is new.
func (wt *workerTracker) track(at protocol.Task, t *task, now time.Time) *leaseProgress {
	if wt.leases[t.Epoch] == nil {
		wt.leases[t.Epoch] = &leaseProgress{
			task:       at,
			worker:     t.Worker,
			since:      now,
			firstSteps: -1,
			lastSeen:   now,
			steps:      t.Steps,
		}
	}
	return wt.leases[t.Epoch]
}

// startLeaseTimers starts tracking the leases that this leader has just granted.
func (wt *workerTracker) startLeaseTimers(s *state, leases []protocol.Lease, now time.Time) {
	for _, lease := range leases {
		if s.hasLease(lease.Task, lease.Epoch) {
			_, _, t := s.find(lease.Task)
			wt.track(lease.Task, t, now).granted = true
		}
	}
}

// handleHeartbeat records a heartbeat, and returns those of its epochs that have ended.
func (wt *workerTracker) handleHeartbeat(
	s *state, q *protocol.Heartbeat, now time.Time,
) (revoked []uint64) {
	wt.recordWorker(q.Profile, now)
	for _, beat := range q.Beats {
		if s.hasLease(beat.Task, beat.Epoch) {
			wt.recordProgress(beat, now)
		} else {
			revoked = append(revoked, beat.Epoch)
		}
	}
	return revoked
}

func (wt *workerTracker) recordProgress(beat protocol.Beat, now time.Time) {
	p := wt.leases[beat.Epoch]
	if p == nil {
		return
	}
	if p.firstSteps >= 0 {
		// A commit may be older than the last heartbeat.
		beat.Steps = max(beat.Steps, p.steps)
	} else if beat.Steps > 0 {
		if p.granted {
			// A short lease may end before it gives another measurement.
			wt.recordSpeed(p, float64(beat.Steps-p.steps)/max(now.Sub(p.since).Seconds(), 1e-3))
		}
		// Measure from here, so that the time spent loading the graph does not count.
		p.firstSteps = beat.Steps
		p.since = now
	}
	p.steps = beat.Steps
	p.lastSeen = now
	if now.Sub(p.since) >= time.Second {
		wt.recordSpeed(p, p.rate())
	}
}

func (wt *workerTracker) recordSpeed(p *leaseProgress, rate float64) {
	id := jobID{p.task.Study, p.task.Job}
	if p.task.Kind() == protocol.KindChain && rate > wt.fastest[id].rate {
		wt.fastest[id] = workerSpeed{p.worker, rate}
	}
}

func (p *leaseProgress) rate() float64 {
	if p.firstSteps < 0 {
		return 0
	}
	return float64(p.steps-p.firstSteps) / max(p.lastSeen.Sub(p.since).Seconds(), 1e-3)
}

// overdue returns the leases that have timed out or are too slow. It also forgets the
// workers, leases and speeds that are out of date.
func (wt *workerTracker) overdue(s *state, now time.Time) (leases []leaseID) {
	maps.DeleteFunc(wt.workers, func(_ string, w *workerInfo) bool {
		return now.Sub(w.lastSeen) > leaseTimeout
	})
	maps.DeleteFunc(wt.leases, func(epoch uint64, p *leaseProgress) bool {
		return !s.hasLease(p.task, epoch)
	})
	maps.DeleteFunc(wt.fastest, func(id jobID, best workerSpeed) bool {
		return s.study(id.study) == nil || wt.workers[best.worker] == nil
	})
	s.eachLease(func(at protocol.Task, t *task) {
		p := wt.track(at, t, now)
		if now.Sub(p.lastSeen) > leaseTimeout {
			leases = append(leases, leaseID{at, t.Epoch})
		} else if wt.tooSlow(p, now) {
			wt.workers[p.worker].lastSlow = now
			leases = append(leases, leaseID{at, t.Epoch})
		}
	})
	return leases
}

// tooSlow reports whether a lease should move to the job's fastest worker, which must
// be idle. It reports false if the lease's own worker is unknown.
func (wt *workerTracker) tooSlow(p *leaseProgress, now time.Time) bool {
	best := wt.fastest[jobID{p.task.Study, p.task.Job}]
	holder, fastest := wt.workers[p.worker], wt.workers[best.worker]
	if holder == nil || fastest == nil || holder == fastest {
		return false
	}
	fastestIsBusy := now.Sub(fastest.lastIdle) > 2*longPollTime
	tooEarly := p.lastSeen.Sub(p.since) < leaseTimeout
	fastEnough := slowFactor*p.rate() >= best.rate
	return !fastestIsBusy && !tooEarly && !fastEnough
}

// shouldSkip reports whether w should get no work, because it was recently too slow
// and a worker that was not is idle.
func (wt *workerTracker) shouldSkip(w *workerInfo, now time.Time) bool {
	if now.Sub(w.lastSlow) > slowPenaltyTime {
		return false
	}
	for _, other := range wt.workers {
		if now.Sub(other.lastSlow) > slowPenaltyTime && now.Sub(other.lastIdle) <= 2*longPollTime {
			return true
		}
	}
	return false
}

// shouldPreempt reports whether a lease has run for preemptAfter, and uses a core that
// clearly more urgent work is waiting for. That is a much smaller job of the same study,
// or any job of a study with at least two fewer leases.
func (wt *workerTracker) shouldPreempt(s *state, epoch uint64, now time.Time) bool {
	p := wt.leases[epoch]
	if p == nil || now.Sub(p.since) < preemptAfter || wt.workers[p.worker] == nil {
		return false
	}
	profile := wt.workers[p.worker].profile
	ownStudy, own, _ := s.find(p.task)
	for _, st := range s.studies {
		if !st.active() || st != ownStudy && st.running()+1 >= ownStudy.running() {
			continue
		}
		if slices.ContainsFunc(st.jobs, func(j *job) bool {
			canStart := j.totals.waiting > 0 && j.fits(&profile, profile.Memory)
			return canStart && (st != ownStudy || 4*j.cost() < own.cost())
		}) {
			return true
		}
	}
	return false
}
