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
		leases += j.tally.running
	}
	return leases
}

// cost ranks jobs by size.
func (j *job) cost() float64 {
	thin := float64(max(j.Spec.Thin, 0))
	return float64(j.Spec.Samples) * (thin + 4*float64(j.Spec.Arcs+1))
}

func (j *job) memory() int64 { return j.Spec.Memory(j.Survey == nil) }

func (j *job) fits(worker *protocol.Profile, memory int64) bool {
	return j.memory() <= memory && !slices.ContainsFunc(j.Spec.Programs, func(name string) bool {
		return !slices.Contains(worker.Programs, name)
	})
}

// A plan hands out waiting tasks: first to the study with the fewest leases,
// and within it to the smallest job, so that nothing waits behind larger work.
type plan struct {
	state       *state
	assignments []assignment
	planned     map[*job]int // tasks handed out
	cursor      map[*job]int // the next chain to look at, from the pilot's
	leases      map[*study]int
}

func newPlan(s *state) *plan {
	p := &plan{state: s, planned: map[*job]int{}, cursor: map[*job]int{}, leases: map[*study]int{}}
	for _, st := range s.studies {
		p.leases[st] = st.running()
	}
	return p
}

// serve adds as many assignments for one worker as fit in one answer, and returns
// how many. The worker asks again for the rest.
func (p *plan) serve(ask *protocol.Ask) int {
	var page protocol.Page
	memory, count := ask.FreeMemory, 0
	for ; count < min(ask.FreeCores, maxLeasesPerAsk) && len(p.assignments) < maxGrants; count++ {
		st, j := p.choose(&ask.Profile, memory)
		if j == nil {
			break
		}
		c := protocol.Pilot + p.cursor[j]
		for j.task(c).Worker != "" || !j.wants(c) {
			c++
		}
		at := protocol.Task{Study: st.ID, Job: j.Spec.ID, Chain: c}
		if !page.Add(protocol.SizeOf(new(j.lease(at)))) {
			break
		}
		p.cursor[j] = c + 1 - protocol.Pilot
		p.planned[j]++
		p.leases[st]++
		memory -= j.memory()
		p.assignments = append(p.assignments, assignment{at, ask.Profile.Worker})
	}
	return count
}

func (p *plan) choose(worker *protocol.Profile, memory int64) (chosen *study, best *job) {
	for _, st := range p.state.studies {
		if !st.active() || chosen != nil && p.leases[st] >= p.leases[chosen] {
			continue
		}
		for _, j := range st.jobs {
			if j.tally.waiting > 0 && (chosen != st || j.cost() < best.cost()) && j.tally.waiting > p.planned[j] && j.fits(worker, memory) {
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
	reply    chan []protocol.Lease // has room for the one reply
}

func (l *leader) ask(ctx context.Context, q *protocol.Ask) (*protocol.Grant, error) {
	if err := checkProfile(&q.Profile); err != nil {
		return nil, err
	}
	pending := &pendingAsk{Ask: q, deadline: time.Now().Add(holdTime), reply: make(chan []protocol.Lease, 1)}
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

// schedule answers asks, as many in one command as are waiting.
func (l *leader) schedule(ctx context.Context) {
	ticker := time.NewTicker(holdTime / 2)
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
		if changed = nil; len(pending) > 0 {
			pending, changed = l.grant(ctx, pending)
		}
	}
}

// grant returns the asks that should wait for the next change.
func (l *leader) grant(ctx context.Context, asks []*pendingAsk) (waiting []*pendingAsk, changed <-chan struct{}) {
	now := time.Now()
	var p *plan
	changed = l.look(func(s *state) {
		p = newPlan(s)
		for _, ask := range asks {
			m := l.crew.greet(ask.Profile, now)
			if ask.granted = 0; l.store.hasRoom(l.options.StoreLimit, now) && !l.crew.benched(m, now) {
				ask.granted = p.serve(ask.Ask)
			}
			if ask.granted == 0 {
				m.idle = now
			}
		}
	})
	var result outcome
	if len(p.assignments) > 0 {
		var err error
		result, err = l.propose(ctx, &command{Grant: p.assignments})
		if err != nil && ctx.Err() == nil {
			l.options.Log.Warn("a grant failed; if it took effect, its leases will expire", "error", err)
		}
		l.look(func(s *state) { l.crew.welcome(s, result.leases, time.Now()) })
	}
	for _, ask := range asks {
		if ask.granted == 0 && now.Before(ask.deadline) {
			waiting = append(waiting, ask)
			continue
		}
		leases := result.leases[:min(ask.granted, len(result.leases))]
		result.leases = result.leases[len(leases):]
		leases = slices.DeleteFunc(leases, func(lease protocol.Lease) bool { return lease.Epoch == 0 })
		for i := range leases {
			leases[i].SegmentSize = min(maxSegmentSize, l.options.StoreLimit/32)
		}
		ask.reply <- leases
	}
	return waiting, changed
}
