package machine

import (
	"errors"
	"fmt"
	"io/fs"
	"testing"
)

func TestAFullDiskIsNeverToldFromText(t *testing.T) {
	dir := t.TempDir()
	for _, full := range diskFullErrors {
		named := &fs.PathError{Op: "open", Path: full.Error(), Err: fs.ErrPermission}
		for err, want := range map[error]bool{
			fmt.Errorf("writing: %w", full): true,
			errors.New(full.Error()):        false,
			named:                           false,
		} {
			if DiskFull(err, dir) != want {
				t.Errorf("%v: want %v", err, want)
			}
		}
	}
}
