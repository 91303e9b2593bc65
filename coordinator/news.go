package coordinator

import (
	"cmp"
	"slices"
	"sort"

	"github.com/nullswarm/nullswarm/protocol"
)

// segmentNewsSize is more than a segment and its checkpoint take in the news.
const segmentNewsSize = 480

func (st *study) changedAfter(revision uint64) bool {
	return slices.ContainsFunc(st.jobs, func(j *job) bool { return j.tally.revision > revision })
}

// news returns the oldest changes after a revision, as many as fit in a message.
func (st *study) news(after uint64) *protocol.News {
	type change struct {
		revision uint64
		job      *job
		chain    int // Pilot for a change in the job itself
		span     protocol.Span
	}
	var changes []change
	for _, j := range st.jobs {
		if j.Revision > after {
			changes = append(changes, change{revision: j.Revision, job: j, chain: protocol.Pilot})
		}
		for c := 0; c < j.Spec.Chains && j.tally.revision > after; c++ {
			segments := j.task(c).Segments
			segments = segments[sort.Search(len(segments), func(i int) bool { return segments[i].Revision > after }):]
			for _, g := range segments[:min(len(segments), protocol.PageSize/segmentNewsSize+2)] {
				changes = append(changes, change{g.Revision, j, c, g.Span})
			}
		}
	}
	slices.SortFunc(changes, func(a, b change) int { return cmp.Compare(a.revision, b.revision) })

	news := &protocol.News{Revision: after, Manifest: st.Manifest}
	var page protocol.Page
	told := map[*job]bool{}
	for _, ch := range changes {
		j, size := ch.job, segmentNewsSize
		// A job's survey comes no later than its segments, even if the job changed since.
		includeJob := j.Revision > after && !told[j]
		item := protocol.JobNews{Job: j.Spec.ID, Survey: j.Survey, Failure: j.Failure, WantsInput: j.WantsInput}
		if includeJob {
			size += protocol.SizeOf(&item)
		}
		if !page.Add(size) {
			news.More = true
			break
		}
		if includeJob {
			news.Jobs, told[j] = append(news.Jobs, item), true
		}
		if ch.chain != protocol.Pilot {
			item := protocol.SegmentNews{Job: j.Spec.ID, Chain: ch.chain, Span: ch.span}
			if t := j.task(ch.chain); ch.span.End() == j.Spec.Quota(ch.chain) && t.Checkpoint.Next == ch.span.End() {
				item.Checkpoint = t.Checkpoint
			}
			news.Segments = append(news.Segments, item)
		}
		news.Revision = ch.revision
	}
	return news
}
