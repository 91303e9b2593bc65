// Package coordinator decides who works on what, and remembers what is done.
//
// Its state is a pure state machine that hashicorp/raft replicates: requests,
// leases, and references to the blobs that workers have stored. The leader
// alone adds what depends on time: heartbeats, scheduling and sweeping.
package coordinator

import (
	"slices"

	"github.com/nullswarm/nullswarm/protocol"
)

const maxFailures = 3

// state is a function of the Raft log alone.
type state struct {
	// Revision is the latest number handed out, as an epoch or to mark a change.
	Revision uint64 `msgpack:"revision"`
	studies  []*study
}

type study struct {
	ID        string       `msgpack:"id"`
	Manifest  protocol.Ref `msgpack:"manifest"`
	Paused    bool         `msgpack:"paused"`
	Cancelled bool         `msgpack:"cancelled"`

	jobs []*job // in order of submission
	byID map[string]*job
}

type job struct {
	Spec       protocol.Job     `msgpack:"spec"`
	Survey     *protocol.Survey `msgpack:"survey"`
	Failure    string           `msgpack:"failure"`
	WantsInput bool             `msgpack:"wants_input"`
	Revision   uint64           `msgpack:"revision"` // of the last change to the fields above

	tasks []task // the pilot, then the chains
	tally tally
}

// A task's samples [0, Done) have been committed. Those before the first of its
// segments have been released; the segments are contiguous and end at Done.
type task struct {
	Worker   string `msgpack:"worker"` // empty unless leased
	Epoch    uint64 `msgpack:"epoch"`  // of the latest lease
	Sequence uint64 `msgpack:"sequence"`
	Failures int    `msgpack:"failures"` // since the last commit

	Done  int64 `msgpack:"done"`
	Steps int64 `msgpack:"steps"`
	// Checkpoint is the latest, and Fallback the latest that precedes all the
	// segments, from which any of them can be computed again.
	Checkpoint protocol.Checkpoint `msgpack:"checkpoint"`
	Fallback   protocol.Checkpoint `msgpack:"fallback"`
	Segments   []segment           `msgpack:"segments"`

	// Moments summarise samples before Summarised, each at most once.
	Moments    protocol.Packed[float64] `msgpack:"moments"`
	Summarised int64                    `msgpack:"summarised"`
}

type segment struct {
	Span     protocol.Span `msgpack:"span"`
	Revision uint64        `msgpack:"revision"`
}

// A tally is derived from a job's tasks, so that a study's many jobs are quick to scan.
type tally struct {
	waiting, running int
	samples          int64
	steps            float64
	revision         uint64 // the latest of the job's and its segments'
}

func (s *state) next() uint64 {
	s.Revision++
	return s.Revision
}

func (s *state) study(id string) *study {
	if i := slices.IndexFunc(s.studies, func(st *study) bool { return st.ID == id }); i >= 0 {
		return s.studies[i]
	}
	return nil
}

// find returns nils if there is no such task.
func (s *state) find(at protocol.Task) (*study, *job, *task) {
	st := s.study(at.Study)
	if st == nil {
		return nil, nil, nil
	}
	j := st.byID[at.Job]
	if j == nil || at.Chain < protocol.Pilot || at.Chain >= j.Spec.Chains {
		return nil, nil, nil
	}
	return st, j, j.task(at.Chain)
}

// holds reports whether a lease is current.
func (s *state) holds(at protocol.Task, epoch uint64) bool {
	_, _, t := s.find(at)
	return t != nil && t.Worker != "" && t.Epoch == epoch
}

// eachLease calls visit for every current lease.
func (s *state) eachLease(visit func(protocol.Task, *task)) {
	for _, st := range s.studies {
		for _, j := range st.jobs {
			for c := protocol.Pilot; c < j.Spec.Chains && j.tally.running > 0; c++ {
				if t := j.task(c); t.Worker != "" {
					visit(protocol.Task{Study: st.ID, Job: j.Spec.ID, Chain: c}, t)
				}
			}
		}
	}
}

func (st *study) add(j *job) {
	if st.byID == nil {
		st.byID = map[string]*job{}
	}
	st.jobs, st.byID[j.Spec.ID] = append(st.jobs, j), j
}

func (st *study) active() bool { return !st.Paused && !st.Cancelled }

func (j *job) task(chain int) *task { return &j.tasks[chain+1] }

// wants reports whether a task has work left that can start now.
func (j *job) wants(chain int) bool {
	if j.Failure != "" {
		return false
	}
	if chain == protocol.Pilot {
		return j.Survey == nil
	}
	return j.Survey != nil && j.task(chain).Done < j.Spec.Quota(chain)
}

// recount brings the tally up to date. Every change to a job ends with it.
func (j *job) recount() {
	j.tally = tally{revision: j.Revision}
	for c := protocol.Pilot; c < j.Spec.Chains; c++ {
		t := j.task(c)
		if t.Worker != "" {
			j.tally.running++
		} else if j.wants(c) {
			j.tally.waiting++
		}
		if c != protocol.Pilot {
			j.tally.samples += t.Done
			j.tally.steps += float64(t.Steps)
		}
		if n := len(t.Segments); n > 0 {
			j.tally.revision = max(j.tally.revision, t.Segments[n-1].Revision)
		}
	}
}

// stepsTo returns the steps that a chain has taken after so many samples.
func (j *job) stepsTo(samples int64) int64 {
	if j.Survey == nil || samples == 0 {
		return 0
	}
	return j.Survey.BurnIn + samples*j.Survey.Thin
}

// released returns the number of samples that are no longer in the store.
func (t *task) released() int64 {
	if len(t.Segments) > 0 {
		return t.Segments[0].Span.First
	}
	return t.Done
}
