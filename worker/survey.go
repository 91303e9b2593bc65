package worker

import (
	"context"
	"fmt"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/pilot"
	"github.com/nullswarm/nullswarm/protocol"
)

// A survey is the course that opens a job: it measures the input, and runs a
// pilot if the job leaves anything to one.
type survey struct {
	job     *protocol.Job
	columns []protocol.Column
	single  bool
	pilot   *pilot.Pilot // nil if there is nothing to choose
	result  *protocol.Survey
}

func newSurvey(in *input, job *protocol.Job, m *meter, both pilot.Both) (*survey, error) {
	g, s := in.network.Graph, &survey{job: job}
	var err error
	if s.columns, err = m.columns(g); err != nil {
		return nil, err
	}
	if size := protocol.SizeOf(&s.columns); size > protocol.MaxSurveySize {
		return nil, fmt.Errorf("its %d statistics take %d bytes to describe, and the limit is %d: "+
			"have the programs return fewer, or give them shorter names",
			len(s.columns), size, protocol.MaxSurveySize)
	}
	if job.BurnIn != protocol.Auto && job.Thin != protocol.Auto {
		c, err := chain.New(g, in.options(job, 0))
		s.single = err == nil && c.Single()
		return s, err
	}
	if s.pilot, err = pilot.New(g, in.options(job, 0), in.kind(job), both); err != nil {
		return nil, err
	}
	if s.pilot.Single() {
		s.single, s.pilot = true, nil
	}
	return s, nil
}

func (s *survey) advance(ctx context.Context) (bool, error) {
	result := &protocol.Survey{Thin: 1}
	if s.pilot != nil {
		var err error
		if result, err = s.pilot.Run(ctx); err != nil {
			return false, unlessEnded(ctx, err)
		}
	}
	result.Columns, result.Single = s.columns, s.single
	if s.job.BurnIn != protocol.Auto {
		result.BurnIn = s.job.BurnIn
	}
	if s.job.Thin != protocol.Auto {
		result.Thin = s.job.Thin
	}
	s.result = result
	return true, nil
}

func (s *survey) steps() int64 {
	if s.pilot == nil {
		return 0
	}
	return s.pilot.Steps()
}

func (s *survey) harvest(c *protocol.Commit) blob {
	c.Survey = s.result
	return nil
}

func (s *survey) checkpoint() (blob, int64) {
	if s.pilot == nil || s.result != nil {
		return nil, 0
	}
	return blob{s.pilot.Checkpoint()}, 0
}

func (s *survey) restore(checkpoint []byte) error { return s.pilot.Restore(checkpoint) }
