package results

import (
	"bytes"
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/nullswarm/nullswarm/internal/notice"
)

func TestNoticesAreStoredWithAndWithoutCodes(t *testing.T) {
	released, err := os.ReadFile("../../cmd/nullswarm/testdata/format1/results/run.json")
	must(t, err)
	m, err := DecodeManifest(released)
	must(t, err)
	old := m.Datasets[0].Notices
	if len(old) != 2 || old[0].Code != notice.Uncoded {
		t.Fatalf("the released notices are read as %#v", old)
	}
	added := notice.Define("example", notice.Info, "Found {count}.").With(3)
	m.Jobs[0].Notices = []notice.Notice{added}
	data := m.Encode()

	// The first release reads only these fields.
	var sentences struct{ Datasets, Jobs []struct{ Notices []string } }
	must(t, json.Unmarshal(data, &sentences))
	const first = "Found 1 self-loop (line 12)."
	if got := sentences.Datasets[0].Notices; len(got) != 2 || got[0] != first {
		t.Errorf("the dataset's sentences are %q", got)
	}
	if got := sentences.Jobs[0].Notices; !slices.Equal(got, []string{"Found 3."}) {
		t.Errorf("the job's sentences are %q", got)
	}

	again, err := DecodeManifest(data)
	must(t, err)
	if got := again.Jobs[0].Notices; len(got) != 1 || got[0].Code != "example" {
		t.Errorf("the job's notices are read as %#v", got)
	}
	if got := again.Encode(); !bytes.Equal(got, data) {
		t.Errorf("encoded again as\n%s\nwant\n%s", got, data)
	}
}

func TestAStudyThatNeedsAFeatureIsRefusedWithoutIt(t *testing.T) {
	released, err := os.ReadFile("../../cmd/nullswarm/testdata/format1/results/run.json")
	must(t, err)
	for name, change := range map[string]func(*Job){
		"keep-secrets": func(j *Job) { j.Model += "+secrets" },
		"sampler-99":   func(j *Job) { j.KernelVersion = 99 },
	} {
		m, err := DecodeManifest(released)
		must(t, err)
		m.Encode()
		plainFormat := m.Format
		change(&m.Jobs[0])
		_, err = DecodeManifest(m.Encode())
		if err == nil || !strings.Contains(err.Error(), "needs the feature "+name) {
			t.Errorf("%s: got %v", name, err)
		}
		if want := map[string]int{"keep-secrets": 2, "sampler-99": 1}; plainFormat != 1 ||
			m.Format != want[name] {
			t.Errorf("%s: the format is %d without it, and %d with it", name, plainFormat, m.Format)
		}
	}
}
