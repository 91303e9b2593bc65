package coordinator

import (
	"fmt"
	"slices"

	"github.com/nullswarm/nullswarm/internal/infer"
	"github.com/nullswarm/nullswarm/protocol"
)

// A command is one entry of the Raft log. Exactly one field is set. Applying a
// command twice does no harm.
type command struct {
	Submit   *protocol.Submit   `msgpack:"submit,omitempty"`
	Holdings *protocol.Holdings `msgpack:"holdings,omitempty"`
	Control  *protocol.Control  `msgpack:"control,omitempty"`
	Grant    []assignment       `msgpack:"grant,omitempty"`
	Expire   []leaseID          `msgpack:"expire,omitempty"`
	Commit   *protocol.Commit   `msgpack:"commit,omitempty"`
	Return   *protocol.Return   `msgpack:"return,omitempty"`
}

type assignment struct {
	Task   protocol.Task `msgpack:"task"`
	Worker string        `msgpack:"worker"`
}

type leaseID struct {
	Task  protocol.Task `msgpack:"task"`
	Epoch uint64        `msgpack:"epoch"`
}

// An outcome is what applying a command gave.
type outcome struct {
	refusal string
	held    bool             // after a commit: the lease goes on
	leases  []protocol.Lease // after a grant: one per assignment, with epoch 0 where it failed
}

func refuse(format string, args ...any) outcome {
	return outcome{refusal: fmt.Sprintf(format, args...)}
}

func unknownStudy(id string) string {
	return fmt.Sprintf("there is no study %s: `nullswarm status` lists those there are", id)
}

func (s *state) apply(c *command) outcome {
	switch {
	case c.Submit != nil:
		return s.submit(c.Submit)
	case c.Holdings != nil:
		return s.hold(c.Holdings)
	case c.Control != nil:
		return s.control(c.Control)
	case c.Commit != nil:
		return s.commit(c.Commit)
	case c.Return != nil:
		s.giveBack(c.Return)
	}
	for _, lease := range c.Expire {
		if s.holds(lease.Task, lease.Epoch) {
			_, j, t := s.find(lease.Task)
			t.Worker = ""
			j.recount()
		}
	}
	var result outcome
	for _, a := range c.Grant {
		result.leases = append(result.leases, s.grant(a))
	}
	return result
}

func (s *state) submit(q *protocol.Submit) outcome {
	st := s.study(q.Study)
	if st == nil {
		st = &study{ID: q.Study}
		s.studies = append(s.studies, st)
	}
	if st.Cancelled {
		return refuse("study %s was cancelled: `nullswarm fetch` gets what was done, and after `nullswarm delete` it can run again", st.ID)
	}
	if q.Manifest.Name != "" {
		st.Manifest = q.Manifest
	}
	for _, submission := range q.Jobs {
		j := st.byID[submission.Job.ID]
		if j == nil {
			j = &job{Spec: submission.Job, tasks: make([]task, 1+submission.Job.Chains)}
			st.add(j)
		}
		j.Spec.Samples = max(j.Spec.Samples, submission.Job.Samples)
		j.Failure, j.WantsInput, j.Revision = "", false, s.next()
		for i := range j.tasks {
			j.tasks[i].Failures = 0
		}
		if j.Survey == nil && submission.Survey != nil {
			j.Survey, j.tasks[0] = submission.Survey, task{}
		}
		j.recount()
	}
	return outcome{}
}

func (s *state) control(q *protocol.Control) outcome {
	st := s.study(q.Study)
	switch {
	case q.Action == protocol.Delete:
		s.studies = slices.DeleteFunc(s.studies, func(other *study) bool { return other == st })
	case st == nil:
		return outcome{refusal: unknownStudy(q.Study)}
	case q.Action == protocol.Cancel:
		st.Cancelled = true
		for _, j := range st.jobs {
			j.revokeAll()
		}
	case st.Cancelled:
		return refuse("study %s was cancelled, which is final", st.ID)
	default:
		st.Paused = q.Action == protocol.Pause
	}
	return outcome{}
}

func (j *job) revokeAll() {
	for i := range j.tasks {
		j.tasks[i].Worker = ""
	}
	j.recount()
}

func (s *state) grant(a assignment) protocol.Lease {
	st, j, t := s.find(a.Task)
	if t == nil || !st.active() || t.Worker != "" || !j.wants(a.Task.Chain) {
		return protocol.Lease{}
	}
	t.Worker, t.Epoch, t.Sequence = a.Worker, s.next(), 0
	j.recount()
	return j.lease(a.Task)
}

// lease returns what the holder of a task is told.
func (j *job) lease(at protocol.Task) protocol.Lease {
	t := j.task(at.Chain)
	lease := protocol.Lease{Task: at, Epoch: t.Epoch, Job: j.Spec, Checkpoint: t.Checkpoint.Ref, From: t.Done}
	if j.Survey != nil {
		lease.Job.BurnIn, lease.Job.Thin = j.Survey.BurnIn, j.Survey.Thin
		for _, column := range j.Survey.Columns {
			lease.Columns, lease.Observed = append(lease.Columns, column.Name), append(lease.Observed, column.Observed)
		}
	}
	return lease
}

func (s *state) commit(q *protocol.Commit) outcome {
	st, j, t := s.find(q.Task)
	if !s.holds(q.Task, q.Epoch) {
		return outcome{}
	}
	if q.Sequence <= t.Sequence {
		return outcome{held: true}
	}
	defer j.recount()
	if fault := j.fault(q); fault != "" {
		s.fail(j, t, q.Task.Chain, "its worker committed "+fault)
		return outcome{}
	}
	t.Sequence, t.Steps, t.Failures = q.Sequence, q.Steps, 0
	if q.Segment.Count > 0 {
		t.Segments = append(t.Segments, segment{Span: q.Segment, Revision: s.next()})
		t.Done = q.Segment.End()
		t.summarise(q)
	}
	if q.Checkpoint.Ref.Name != "" {
		t.Checkpoint = q.Checkpoint
		t.promote()
	}
	if q.Survey != nil {
		j.Survey, j.Revision, *t = q.Survey, s.next(), task{}
	}
	if q.Last || st.Paused {
		t.Worker = ""
	}
	return outcome{held: t.Worker != ""}
}

// fault describes what is wrong with a commit under a current lease, if anything.
func (j *job) fault(q *protocol.Commit) string {
	t, pilot := j.task(q.Task.Chain), q.Task.Chain == protocol.Pilot
	switch span := q.Segment; {
	case q.Survey != nil && (!pilot || q.Survey.BurnIn < 0 || q.Survey.Thin < 1):
		return "a survey that does not fit"
	case span.Count != 0 && (pilot || span.First != t.Done || span.Count < 0 || span.Count > j.Spec.Quota(q.Task.Chain)-t.Done):
		return fmt.Sprintf("%d samples from %d, when %d were done", span.Count, span.First, t.Done)
	case span.Count != 0 && len(q.Moments) != momentsPerColumn*len(j.Survey.Columns):
		return "summaries of other statistics"
	case q.Checkpoint.Next > t.Done+span.Count:
		return "a checkpoint beyond its samples"
	}
	return ""
}

// promote makes the latest checkpoint the fallback, if it precedes all segments.
func (t *task) promote() {
	if t.Checkpoint.Ref.Name != "" && t.Checkpoint.Next <= t.released() {
		t.Fallback = t.Checkpoint
	}
}

const momentsPerColumn = 3

func momentsAt(packed []float64, column int) infer.Moments {
	if m := packed[min(momentsPerColumn*column, len(packed)):]; len(m) >= momentsPerColumn {
		return infer.Moments{N: int64(m[0]), Mean: m[1], M2: m[2]}
	}
	return infer.Moments{}
}

func (t *task) summarise(q *protocol.Commit) {
	if q.Segment.First < t.Summarised {
		return
	}
	merged := make([]float64, 0, len(q.Moments)) // a snapshot may still hold the old slice
	for column := range len(q.Moments) / momentsPerColumn {
		m := momentsAt(t.Moments, column)
		m.Merge(momentsAt(q.Moments, column))
		merged = append(merged, float64(m.N), m.Mean, m.M2)
	}
	t.Moments, t.Summarised = merged, q.Segment.End()
}

func (s *state) giveBack(q *protocol.Return) {
	if !s.holds(q.Task, q.Epoch) {
		return
	}
	_, j, t := s.find(q.Task)
	defer j.recount()
	t.Worker = ""
	switch q.Cause {
	case protocol.CauseStoreFull:
	case protocol.CauseCheckpoint:
		if t.Fallback == t.Checkpoint {
			t.Fallback = protocol.Checkpoint{}
		}
		t.Checkpoint = t.Fallback
	case protocol.CauseInput:
		j.Failure = "its input is damaged in the store; `nullswarm run` on its folder stores it again"
		j.WantsInput, j.Revision = true, s.next()
		j.revokeAll()
	default:
		s.fail(j, t, q.Task.Chain, q.Reason)
	}
}

func (s *state) fail(j *job, t *task, chain int, reason string) {
	t.Worker = ""
	if t.Failures++; t.Failures < maxFailures {
		return
	}
	name := fmt.Sprintf("chain %d", chain)
	if chain == protocol.Pilot {
		name = "the pilot"
	}
	j.Failure, j.Revision = fmt.Sprintf("%s failed %d times: %s", name, maxFailures, reason), s.next()
	j.revokeAll()
}

func (s *state) hold(q *protocol.Holdings) outcome {
	if s.study(q.Study) == nil {
		return outcome{refusal: unknownStudy(q.Study)}
	}
	touched := map[*job]bool{}
	for _, h := range q.Chains {
		_, j, t := s.find(protocol.Task{Study: q.Study, Job: h.Job, Chain: h.Chain})
		if t == nil || h.Chain == protocol.Pilot || h.Count < 0 || h.Count > j.Spec.Quota(h.Chain) {
			continue
		}
		touched[j] = true
		if h.Damaged != "" {
			if i := slices.IndexFunc(t.Segments, func(g segment) bool { return g.Span.Ref.Name == h.Damaged }); i >= 0 {
				j.restart(t, t.Segments[i].Span.First, t.Segments[:i])
			}
			continue
		}
		if i := slices.IndexFunc(t.Segments, func(g segment) bool { return g.Span.First == h.Count }); i >= 0 {
			t.Segments = t.Segments[i:]
		} else if t.Done == h.Count {
			t.Segments = nil
		} else {
			j.restart(t, h.Count, nil)
		}
		better := t.Checkpoint.Ref.Name == "" || h.Checkpoint.Next > t.Checkpoint.Next
		if h.Checkpoint.Ref.Name != "" && h.Checkpoint.Next <= t.Done && better {
			t.Checkpoint, t.Worker = h.Checkpoint, ""
		}
		t.promote()
	}
	for j := range touched {
		j.recount()
	}
	return outcome{}
}

// restart makes a chain go on from the given sample, after the segments kept.
func (j *job) restart(t *task, sample int64, kept []segment) {
	t.Worker, t.Done, t.Steps, t.Segments = "", sample, j.stepsTo(sample), slices.Clone(kept)
	if t.Fallback.Next > sample {
		t.Fallback = protocol.Checkpoint{}
	}
	if t.Checkpoint.Next > sample {
		t.Checkpoint = t.Fallback
	}
}
