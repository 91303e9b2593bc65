package machine

import (
	"errors"
	"fmt"
	"syscall"
	"testing"
)

func TestAFullDiskIsKnownByItsTextToo(t *testing.T) {
	for err, want := range map[error]bool{
		fmt.Errorf("writing: %w", syscall.ENOSPC):     true,
		errors.New("NATS: " + syscall.ENOSPC.Error()): true,
		errors.New("write: disk quota exceeded"):      true,
		errors.New("invalid database"):                false,
	} {
		if DiskFull(err) != want {
			t.Errorf("%v: want %v", err, want)
		}
	}
}
