package terminal

import (
	"fmt"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/nullswarm/nullswarm/protocol"
)

const (
	rateWindow = 30 * time.Second
	staleAfter = 4 * time.Second // after this long without a report, the display says it is waiting
)

// A progressTracker turns progress reports into a line that shows the rate and the time left.
type progressTracker struct {
	started time.Time
	latest  protocol.Progress
	history []stepCount // covers the last rateWindow, oldest first
}

type stepCount struct {
	at    time.Time
	steps float64
}

func (t *progressTracker) record(p protocol.Progress, now time.Time) {
	if t.started.IsZero() {
		t.started = now
	}
	if p.Steps == 0 || p.Phase == protocol.PhasePaused {
		t.history = nil
	}
	for len(t.history) > 1 && now.Sub(t.history[1].at) > rateWindow {
		t.history = t.history[1:]
	}
	t.latest = p
	t.history = append(t.history, stepCount{now, p.Steps})
}

// formatSI formats n with an SI prefix, such as 2.5M.
func formatSI(n float64) string {
	return strings.ReplaceAll(humanize.SIWithDigits(n, 1, ""), " ", "")
}

// line returns the text to display. At least one report must have been recorded.
func (t *progressTracker) line(now time.Time) string {
	p := t.latest
	first, last := t.history[0], t.history[len(t.history)-1]
	line := progressLine(p)
	switch rate := (last.steps - first.steps) / last.at.Sub(first.at).Seconds(); {
	case now.Sub(last.at) > staleAfter:
		return line + ", waiting for the coordinator"
	case p.Phase == protocol.PhaseRunning && rate > 0:
		const maxSeconds = 1e9 // keeps the Duration from overflowing
		left := time.Duration(min((p.TotalSteps-p.Steps)/rate, maxSeconds)+0.5) * time.Second
		if p.Pilots > 0 {
			return fmt.Sprintf("%s, %s steps/s, at least %v left", line, formatSI(rate), left)
		}
		return fmt.Sprintf("%s, %s steps/s, %v left", line, formatSI(rate), left)
	}
	return line
}

// progressLine describes a study in a few words.
func progressLine(p protocol.Progress) string {
	if p.Phase == protocol.PhasePilot {
		steps := formatSI(p.PilotSteps)
		return fmt.Sprintf("pilot: choosing burn-in and thinning, %s steps so far", steps)
	}
	done, total := humanize.Comma(p.Samples), humanize.Comma(p.TotalSamples)
	line := fmt.Sprintf("%s: %s of %s samples", p.Phase, done, total)
	if p.Pilots == 0 && p.TotalSteps > 0 {
		line += fmt.Sprintf(", %d%% of the steps", int(100*min(p.Steps/p.TotalSteps, 1)))
	}
	return line
}
