package results

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Reading a directory as a file fails, which simulates any file that the system cannot read.
func TestUnreadableFileIsNotReportedAsDamaged(t *testing.T) {
	f := &Folder{Dir: t.TempDir()}
	job := &Job{}
	job.ID = "a"
	job.Chains = 1
	input := BlobOf(nil)
	statePath := filepath.Join(f.Dir, jobsDir, "a", stateFile)
	for _, path := range []string{statePath, f.inputPath(input)} {
		if err := os.MkdirAll(path, 0o777); err != nil {
			t.Fatal(err)
		}
	}
	_, stateErr := f.Ensemble(job)
	_, inputErr := f.Input(input)
	for _, err := range []error{stateErr, inputErr} {
		if err == nil || strings.Contains(err.Error(), "damaged") {
			t.Errorf("got %v", err)
		}
	}
}
