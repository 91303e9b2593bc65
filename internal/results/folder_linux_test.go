package results

import (
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/nullswarm/nullswarm/internal/dirlock/noflock"
)

func TestAFolderIsLockedWithoutFlock(t *testing.T) {
	const variable = "RESULTS_TEST_DIR"
	if dir := os.Getenv(variable); dir != "" {
		first, second := &Folder{Dir: dir}, &Folder{Dir: dir}
		if err := first.Lock(); err != nil {
			t.Fatal(err)
		}
		if err := second.Lock(); err == nil || !strings.Contains(err.Error(), "in use") {
			t.Fatalf("the second writer got %v", err)
		}
		return
	}
	var out strings.Builder
	child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), variable+"="+t.TempDir())
	child.Stdout = &out
	if err := noflock.Start(child, syscall.ENOSYS); err != nil {
		t.Fatal(err)
	}
	if err := child.Wait(); err != nil {
		t.Errorf("%v: %s", err, &out)
	}
}
