package coordinator

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/nullswarm/nullswarm/protocol"
)

// A record is one part of a snapshot, stored as a varint length and then a protocol
// message. The state comes first. Each study is followed by its jobs, and each job by
// its tasks.
type record struct {
	State *state `msgpack:"state,omitempty"`
	Study *study `msgpack:"study,omitempty"`
	Job   *job   `msgpack:"job,omitempty"`
	Task  *task  `msgpack:"task,omitempty"`
}

// records returns a copy of s that later commands do not affect. A shallow copy is enough,
// because commands replace or append to what a task points to, and never modify it in place.
func (s *state) records() []record {
	records := []record{{State: &state{Revision: s.Revision}}}
	for _, st := range s.studies {
		records = append(records, record{Study: new(*st)})
		for _, j := range st.jobs {
			records = append(records, record{Job: new(*j)})
			for _, t := range j.tasks {
				records = append(records, record{Task: &t})
			}
		}
	}
	return records
}

func writeSnapshot(w io.Writer, records []record) error {
	buffered := bufio.NewWriter(w)
	for i := range records {
		data := protocol.Encode(&records[i])
		length := binary.AppendUvarint(nil, uint64(len(data)))
		if _, err := buffered.Write(append(length, data...)); err != nil {
			return err
		}
	}
	return buffered.Flush()
}

func readSnapshot(r io.Reader) (*state, error) {
	var s *state
	var st *study
	var j *job
	for buffered := bufio.NewReader(r); ; {
		rec, err := readRecord(buffered)
		complete := j == nil || len(j.tasks) == 1+j.Spec.Chains
		switch {
		case errors.Is(err, io.EOF) && s != nil && complete:
			return s, nil
		case err != nil:
			return nil, fmt.Errorf("reading a snapshot: %w", err)
		case rec.State != nil && s == nil:
			s = rec.State
		case rec.Study != nil && s != nil && complete:
			st = rec.Study
			s.studies = append(s.studies, st)
		case rec.Job != nil && st != nil && complete:
			j = rec.Job
			st.add(j)
		case rec.Task != nil && !complete:
			j.tasks = append(j.tasks, *rec.Task)
			if len(j.tasks) == 1+j.Spec.Chains {
				j.updateTotals()
			}
		default:
			return nil, errors.New("reading a snapshot: its records are out of order")
		}
	}
}

func readRecord(r *bufio.Reader) (*record, error) {
	size, err := binary.ReadUvarint(r)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(r, int64(size)))
	if err != nil {
		return nil, err
	}
	return protocol.Decode[record](data)
}
