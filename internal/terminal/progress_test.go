package terminal

import (
	"strings"
	"testing"
	"time"

	"github.com/nullswarm/nullswarm/protocol"
)

func TestRateExcludesEarlierWork(t *testing.T) {
	var tracker progressTracker
	began := time.Unix(1e9, 0)
	resumed := protocol.Progress{
		Phase:        protocol.PhaseRunning,
		Samples:      500,
		TotalSamples: 1000,
		Steps:        50e6,
		TotalSteps:   100e6,
	}
	tracker.record(resumed, began)
	resumed.Samples, resumed.Steps = 600, 60e6
	tracker.record(resumed, began.Add(5*time.Second))
	const prefix = "running: 600 of 1,000 samples, 60% of the steps, "
	for after, want := range map[time.Duration]string{
		5 * time.Second:  prefix + "2M steps/s, 20s left",
		15 * time.Second: prefix + "waiting for the coordinator",
	} {
		if got := tracker.line(began.Add(after)); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestNothingIsDrawnWithoutActivityOrProgress(t *testing.T) {
	var out strings.Builder
	display := New(&out, &out, false)
	display.Activity("")
	display.draw()
	display.Close()
	if out.Len() > 0 {
		t.Errorf("drew %q", &out)
	}
}
