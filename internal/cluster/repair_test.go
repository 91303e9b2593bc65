package cluster

import (
	"testing"
	"time"

	"github.com/nullswarm/nullswarm/internal/bus"
)

func TestAStoreIsDeletedOnlyAfterAnUnbrokenDeadlock(t *testing.T) {
	stuck := bus.Replica{Group: "g", Incomplete: true}
	advanced := stuck
	advanced.Applied++
	var timer deadlockTimer
	for _, step := range []struct {
		second int64
		third  bus.Replica
		want   bool
	}{
		{0, stuck, false}, {29, stuck, false},
		{31, bus.Replica{}, false}, {100, bus.Replica{}, false}, // It does not answer.
		{101, stuck, false}, {130, stuck, false},
		{132, advanced, false}, {161, advanced, false}, {163, advanced, true},
	} {
		replicas := []bus.Replica{stuck, stuck, step.third}
		if got := timer.expired(replicas, time.Unix(step.second, 0)); got != step.want {
			t.Errorf("after %d s: got %v", step.second, got)
		}
	}
}
