package results

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// A folder in the place of a file stands for any file that the system will not read.
func TestAFileOutOfReachIsNotCalledDamaged(t *testing.T) {
	f, job, input := &Folder{Dir: t.TempDir()}, &Job{}, BlobOf(nil)
	job.ID, job.Chains = "a", 1
	for _, path := range []string{filepath.Join(f.Dir, jobsDir, "a", stateFile), f.inputPath(input)} {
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
