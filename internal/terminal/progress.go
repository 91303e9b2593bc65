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
	silentTime = 4 * time.Second // without news, after which the display says so
)

// A meter turns reports of progress into a line with the rate and the time left.
type meter struct {
	began    time.Time
	latest   protocol.Progress
	readings []reading // within rateWindow, oldest first
}

type reading struct {
	at    time.Time
	steps float64
}

func (m *meter) note(p protocol.Progress, now time.Time) {
	if m.began.IsZero() {
		m.began = now
	}
	if p.Steps == 0 || p.Phase == protocol.PhasePaused {
		m.readings = nil
	}
	for len(m.readings) > 1 && now.Sub(m.readings[1].at) > rateWindow {
		m.readings = m.readings[1:]
	}
	m.latest, m.readings = p, append(m.readings, reading{now, p.Steps})
}

func count(n float64) string { return strings.ReplaceAll(humanize.SIWithDigits(n, 1, ""), " ", "") }

func (m *meter) line(now time.Time) string {
	p, first, last := m.latest, m.readings[0], m.readings[len(m.readings)-1]
	line := progressLine(p)
	switch rate := (last.steps - first.steps) / last.at.Sub(first.at).Seconds(); {
	case now.Sub(last.at) > silentTime:
		return line + ", waiting for the coordinator"
	case p.Phase == protocol.PhaseRunning && rate > 0:
		const longest = 1e9 // seconds that fit a Duration
		left := time.Duration(min((p.TotalSteps-p.Steps)/rate, longest)+0.5) * time.Second
		if p.Pilots > 0 {
			return fmt.Sprintf("%s, %s steps/s, at least %v left", line, count(rate), left)
		}
		return fmt.Sprintf("%s, %s steps/s, %v left", line, count(rate), left)
	}
	return line
}

// progressLine describes a study in a few words.
func progressLine(p protocol.Progress) string {
	if p.Phase == protocol.PhasePilot {
		return fmt.Sprintf("pilot: choosing burn-in and thinning, %s steps so far", count(p.PilotSteps))
	}
	line := fmt.Sprintf("%s: %s of %s samples", p.Phase, humanize.Comma(p.Samples), humanize.Comma(p.TotalSamples))
	if p.Pilots == 0 && p.TotalSteps > 0 {
		line += fmt.Sprintf(", %d%% of the steps", int(100*min(p.Steps/p.TotalSteps, 1)))
	}
	return line
}
