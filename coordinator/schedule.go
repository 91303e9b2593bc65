package coordinator

import (
	"context"
	"slices"
	"time"

	"github.com/nullswarm/nullswarm/protocol"
)

const (
	maxGrants       = 2048 // in one command
	maxLeasesPerAsk = 256
	maxSegmentSize  = 4 << 20
)

// running returns the number of leases in a study.
func (st *study) running() (leases int) {
	for _, j := range st.jobs {
		leases += j.totals.running
	}
	return leases
}

// cost is a rough estimate of a job's work. It is used only to rank jobs.
func (j *job) cost() float64 {
	thin := float64(max(j.Spec.Thin, 0))
	return float64(j.Spec.Samples) * (thin + 4*float64(j.Spec.Arcs+1))
}

func (j *job) memory() int64 { return j.Spec.Memory(j.Survey == nil) }

// fits reports whether a task of the job fits in memory bytes, and the worker has its
// programs and features, which share one list.
func (j *job) fits(worker *protocol.Profile, memory int64) bool {
	return j.memory() <= memory && !slices.ContainsFunc(j.Spec.Programs, func(name string) bool {
		return !slices.Contains(worker.Programs, name)
	})
}

// A grantPlan assigns waiting tasks to workers. It prefers the study with the fewest
// leases, and within it the smallest job, so that nothing waits behind larger work.
type grantPlan struct {
	state       *state
	assignments []assignment
	planned     map[*job]int // the number of tasks assigned so far
	cursor      map[*job]int // the index in job.tasks of the next task to consider
	leases      map[*study]int
}

func newGrantPlan(s *state) *grantPlan {
	p := &grantPlan{
		state:   s,
		planned: map[*job]int{},
		cursor:  map[*job]int{},
		leases:  map[*study]int{},
	}
	for _, st := range s.studies {
		p.leases[st] = st.running()
	}
	return p
}

// assign adds as many assignments for one worker as fit in one reply, and returns
// their number. The worker asks again for the rest.
func (p *grantPlan) assign(ask *protocol.Ask) int {
	var page protocol.Page
	memory := ask.FreeMemory
	count := 0
	for ; count < min(ask.FreeCores, maxLeasesPerAsk) && len(p.assignments) < maxGrants; count++ {
		st, j := p.nextJob(&ask.Profile, memory)
		if j == nil {
			break
		}
		i := p.cursor[j]
		for j.tasks[i].Worker != "" || !j.hasWork(j.taskID(st, i)) {
			i++
		}
		at := j.taskID(st, i)
		if !page.Add(protocol.SizeOf(new(j.lease(at)))) {
			break
		}
		p.cursor[j] = i + 1
		p.planned[j]++
		p.leases[st]++
		memory -= j.memory()
		p.assignments = append(p.assignments, assignment{at, ask.Profile.Worker})
	}
	return count
}

// nextJob returns the job whose task the worker should get next, or nils if none fits.
func (p *grantPlan) nextJob(worker *protocol.Profile, memory int64) (chosen *study, best *job) {
	for _, st := range p.state.studies {
		if !st.active() || chosen != nil && p.leases[st] >= p.leases[chosen] {
			continue
		}
		for _, j := range st.jobs {
			preferred := j.totals.waiting > 0 && (chosen != st || j.cost() < best.cost())
			if preferred && j.totals.waiting > p.planned[j] && j.fits(worker, memory) {
				chosen, best = st, j
			}
		}
	}
	return chosen, best
}

type pendingAsk struct {
	*protocol.Ask
	deadline time.Time
	granted  int
	reply    chan []protocol.Lease // buffered, so that sending the reply never blocks
}

func (l *leader) ask(ctx context.Context, q *protocol.Ask) (*protocol.Grant, error) {
	if err := checkProfile(&q.Profile); err != nil {
		return nil, err
	}
	pending := &pendingAsk{
		Ask:      q,
		deadline: time.Now().Add(longPollTime),
		reply:    make(chan []protocol.Lease, 1),
	}
	for queue := l.asks; ; queue = nil {
		select {
		case queue <- pending:
		case leases := <-pending.reply:
			return &protocol.Grant{Leases: leases}, nil
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

// schedule answers requests for work until ctx ends. Requests that are waiting at the
// same time share one Raft command.
func (l *leader) schedule(ctx context.Context) {
	ticker := time.NewTicker(longPollTime / 2)
	defer ticker.Stop()
	var pending []*pendingAsk
	var changed <-chan struct{}
	for {
		select {
		case <-ctx.Done():
			return
		case ask := <-l.asks:
			pending = append(pending, ask)
		case <-changed:
		case <-ticker.C:
		}
		for len(l.asks) > 0 {
			pending = append(pending, <-l.asks)
		}
		changed = nil
		if len(pending) > 0 {
			pending, changed = l.grant(ctx, pending)
		}
	}
}

// grant grants leases and replies to the asks. It returns the asks that should keep
// waiting, and a channel that is closed when the state changes.
func (l *leader) grant(
	ctx context.Context, asks []*pendingAsk,
) (waiting []*pendingAsk, changed <-chan struct{}) {
	now := time.Now()
	var p *grantPlan
	changed = l.withState(func(s *state) {
		p = newGrantPlan(s)
		for _, ask := range asks {
			w := l.tracker.recordWorker(ask.Profile, now)
			ask.granted = 0
			if l.store.hasRoom(l.options.StoreLimit, now) && !l.tracker.shouldSkip(w, now) {
				ask.granted = p.assign(ask.Ask)
			}
			if ask.granted == 0 {
				w.lastIdle = now
			}
		}
	})
	var result applyResult
	if len(p.assignments) > 0 {
		var err error
		result, err = l.propose(ctx, &command{Grant: p.assignments})
		if err != nil && ctx.Err() == nil {
			l.options.Log.Warn("a grant failed; if it took effect, its leases will expire",
				"error", err)
		}
		l.withState(func(s *state) { l.tracker.startLeaseTimers(s, result.leases, time.Now()) })
	}
	for _, ask := range asks {
		if ask.granted == 0 && now.Before(ask.deadline) {
			waiting = append(waiting, ask)
			continue
		}
		leases := result.leases[:min(ask.granted, len(result.leases))]
		result.leases = result.leases[len(leases):]
		notGranted := func(lease protocol.Lease) bool { return lease.Epoch == 0 }
		leases = slices.DeleteFunc(leases, notGranted)
		for i := range leases {
			leases[i].SegmentSize = min(maxSegmentSize, l.options.StoreLimit/32)
		}
		ask.reply <- leases
	}
	return waiting, changed
}
