package terminal

import (
	"strings"
	"testing"

	"github.com/nullswarm/nullswarm/protocol"
)

func TestFailedJobTakesOneRow(t *testing.T) {
	job := protocol.JobStatus{
		Title:        "a\tb",
		Phase:        protocol.PhaseFailed,
		TotalSamples: 10,
		Failure:      "it ended\nits stderr ends:\n  no module",
	}
	status := &protocol.Status{Studies: []protocol.StudyStatus{{Jobs: []protocol.JobStatus{job}}}}
	var out strings.Builder
	err := New(&out, &out, false).Status(status, false)
	want := "\n  a b  failed  0/10  it ended its stderr ends: no module\n"
	if err != nil || !strings.HasSuffix(out.String(), want) {
		t.Errorf("got %q, %v; want it to end with %q", &out, err, want)
	}
}
