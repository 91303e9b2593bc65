package coordinator

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/nullswarm/nullswarm/internal/infer"
	"github.com/nullswarm/nullswarm/protocol"
)

// Limits that keep a status within one message. The workers take at most a third
// of it, and the studies with their jobs one page.
const (
	maxStatusJobs    = 800
	maxStatusWorkers = 1000
	maxStatusFailure = 200
	maxStatusText    = 1000 // of a title, or of a hindrance
)

func (j *job) phase() protocol.Phase {
	switch {
	case j.Failure != "":
		return protocol.PhaseFailed
	case j.Survey == nil:
		return protocol.PhasePilot
	case j.tally.samples < j.Spec.Samples:
		return protocol.PhaseRunning
	}
	return protocol.PhaseDone
}

// progress must be called within look.
func (l *leader) progress(s *state, st *study) protocol.Progress {
	p := protocol.Progress{Phase: protocol.PhaseDone}
	seen := map[protocol.Phase]bool{protocol.PhaseCancelled: st.Cancelled}
	for _, j := range st.jobs {
		seen[j.phase()] = true
		p.Samples += j.tally.samples
		p.TotalSamples += j.Spec.Samples
		if j.phase() == protocol.PhasePilot {
			p.Pilots++
			p.PilotSteps += float64(j.task(protocol.Pilot).Steps)
		} else if j.phase() != protocol.PhaseFailed {
			chains := float64(min(int64(j.Spec.Chains), j.Spec.Samples))
			p.Steps += j.tally.steps
			p.TotalSteps += chains*float64(j.Survey.BurnIn) + float64(j.Spec.Samples)*float64(j.Survey.Thin)
		}
	}
	for epoch, pulse := range l.crew.leases {
		if pulse.task.Study == st.ID && s.holds(pulse.task, epoch) {
			_, _, t := s.find(pulse.task)
			if ahead := float64(max(pulse.steps-t.Steps, 0)); pulse.task.Chain == protocol.Pilot {
				p.PilotSteps += ahead
			} else {
				p.Steps += ahead
			}
		}
	}
	seen[protocol.PhasePaused] = st.Paused && (seen[protocol.PhaseRunning] || seen[protocol.PhasePilot])
	for _, phase := range []protocol.Phase{protocol.PhaseFailed, protocol.PhasePilot, protocol.PhaseRunning, protocol.PhasePaused, protocol.PhaseCancelled} {
		if seen[phase] {
			p.Phase = phase
		}
	}
	if p.Phase == protocol.PhasePilot || p.Phase == protocol.PhaseRunning {
		p.Stalled = l.store.fullSweeps >= stalledSweeps
		p.Hindrance = protocol.Shorten(l.hindrance(s, st), maxStatusText)
	}
	return p
}

func (l *leader) hindrance(s *state, st *study) string {
	if l.store.problem != nil {
		return fmt.Sprintf("Work waits, because %v.", l.store.problem)
	}
	if l.store.fullSweeps >= stalledSweeps {
		return fmt.Sprintf("The store (%s) is too small for this study's inputs and checkpoints. "+
			"Nothing is lost: raise store-limit, and run the same command again.",
			humanize.IBytes(uint64(l.options.StoreLimit)))
	}
	if !l.store.hasRoom(l.options.StoreLimit, time.Now()) {
		return fmt.Sprintf("The store is full (its limit is %s), so work is paused and nothing is lost. "+
			"Collect samples with `nullswarm run` or `nullswarm fetch --release`, delete a study, or raise store-limit.",
			humanize.IBytes(uint64(l.options.StoreLimit)))
	}
	if len(l.crew.workers) == 0 {
		return "No worker is connected: start one with `nullswarm worker`."
	}
	workers := slices.Collect(maps.Values(l.crew.workers))
	cores, chains := 0, 0
	for _, m := range workers {
		cores += m.profile.Cores
	}
	for _, j := range st.jobs {
		if j.tally.waiting > 0 && !slices.ContainsFunc(workers, func(m *member) bool { return j.fits(&m.profile, m.profile.Memory) }) {
			needs := humanize.IBytes(uint64(j.memory())) + " of memory"
			if len(j.Spec.Programs) > 0 {
				needs += " and the programs " + strings.Join(j.Spec.Programs, ", ")
			}
			return fmt.Sprintf("No worker can take %s, which needs %s: start one that can.", j.Spec.Title, needs)
		}
	}
	for _, other := range s.studies {
		for _, j := range other.jobs {
			if other == st || other.active() && j.tally.waiting+j.tally.running > 0 {
				chains += j.Spec.Chains
			}
		}
	}
	if chains < cores && slices.ContainsFunc(st.jobs, func(j *job) bool { return int64(j.Spec.Chains) < j.Spec.Samples }) {
		return fmt.Sprintf("%d of %d cores are idle for lack of chains. A new run with --chains %d would use them all.", cores-chains, cores, cores)
	}
	return ""
}

// worst aggregates the chains' running summaries, and returns that of the
// statistic on which they agree least.
func (j *job) worst() (worst *protocol.RunningSummary) {
	if j.Survey == nil {
		return nil
	}
	chains := make([]infer.Moments, j.Spec.Chains)
	for k, column := range j.Survey.Columns {
		var all infer.Moments
		for c := range chains {
			chains[c] = momentsAt(j.task(c).Moments, k)
			all.Merge(chains[c])
		}
		rHat, sd := infer.RunningRHat(chains), math.Sqrt(all.Variance())
		if sum := rHat + sd + all.Mean; !math.IsNaN(sum) && !math.IsInf(sum, 0) && column.Base == "" && (worst == nil || rHat > worst.RHat) {
			worst = &protocol.RunningSummary{Name: column.Name, Mean: all.Mean, SD: sd, RHat: rHat}
		}
	}
	return worst
}

func (l *leader) status(ctx context.Context, q *protocol.StatusQuery) (*protocol.Status, error) {
	status := &protocol.Status{Leader: soleVoter, StoreLimit: l.options.StoreLimit}
	if group := l.options.Group; group != nil {
		status.Leader = group.Self
		for _, peer := range group.Peers {
			status.Coordinators = append(status.Coordinators, peer.Name)
		}
	}
	l.look(func(s *state) {
		status.StoreBytes = l.store.bytes
		l.describeWorkers(s, status)
		l.describeStudies(s, q.Study, status)
	})
	if q.Study != "" && len(status.Studies) == 0 {
		return nil, l.denyStudy(ctx, q.Study)
	}
	return status, nil
}

// describeStudies describes one study, or all if only is empty. The studies come
// first, and their jobs fill what room is left.
func (l *leader) describeStudies(s *state, only string, status *protocol.Status) {
	var page protocol.Page
	var listed []*study
	for _, st := range s.studies {
		if only != "" && only != st.ID {
			continue
		}
		status.Omitted += len(st.jobs)
		described := protocol.StudyStatus{ID: st.ID}
		if status.OmittedStudies == 0 {
			described.Progress = l.progress(s, st)
		}
		if status.OmittedStudies > 0 || !page.Add(protocol.SizeOf(&described)) {
			status.OmittedStudies++
			continue
		}
		listed, status.Studies = append(listed, st), append(status.Studies, described)
	}
	room := maxStatusJobs
	for i, st := range listed {
		for _, j := range st.jobs {
			described := j.status()
			if room == 0 || !page.Add(protocol.SizeOf(&described)) {
				return
			}
			status.Studies[i].Jobs = append(status.Studies[i].Jobs, described)
			status.Omitted--
			room--
		}
	}
}

func (j *job) status() protocol.JobStatus {
	return protocol.JobStatus{
		ID: j.Spec.ID, Title: protocol.Shorten(j.Spec.Title, maxStatusText),
		Phase: j.phase(), Failure: protocol.Shorten(j.Failure, maxStatusFailure),
		Samples: j.tally.samples, TotalSamples: j.Spec.Samples, Running: j.tally.running,
		Worst: j.worst(),
	}
}

func (l *leader) describeWorkers(s *state, status *protocol.Status) {
	leases := map[string]int{}
	s.eachLease(func(_ protocol.Task, t *task) { leases[t.Worker]++ })
	names := slices.Sorted(maps.Keys(l.crew.workers))
	for _, name := range names[:min(len(names), maxStatusWorkers)] {
		profile := l.crew.workers[name].profile
		status.Workers = append(status.Workers, protocol.WorkerStatus{Name: name, Cores: profile.Cores, Memory: profile.Memory, Leases: leases[name]})
	}
	status.Omitted += len(names) - len(status.Workers)
}
