package terminal

import (
	"strings"
	"testing"

	"github.com/nullswarm/nullswarm/protocol"
)

func TestAFailedJobKeepsToItsRow(t *testing.T) {
	job := protocol.JobStatus{Title: "a\tb", Phase: protocol.PhaseFailed, TotalSamples: 10, Failure: "it ended\nits stderr ends:\n  no module"}
	var out strings.Builder
	err := New(&out, &out, false).Status(&protocol.Status{Studies: []protocol.StudyStatus{{Jobs: []protocol.JobStatus{job}}}}, false)
	if want := "\n  a b  failed  0/10  it ended its stderr ends: no module\n"; err != nil || !strings.HasSuffix(out.String(), want) {
		t.Errorf("got %q, %v; want it to end with %q", &out, err, want)
	}
}
