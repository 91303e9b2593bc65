package durable

import "testing"

func TestAFolderThatCannotBeSyncedIsNoError(t *testing.T) {
	if err := SyncDir("/proc"); err != nil { // It answers EINVAL, as CIFS does.
		t.Error(err)
	}
}
