// Package wait has the pauses and repeated calls that end with a context.
package wait

import (
	"context"
	"time"
)

// Sleep returns nil after the given time, or the context's cause if it ends first.
func Sleep(ctx context.Context, duration time.Duration) error {
	select {
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-time.After(duration):
		return nil
	}
}

// Repeat calls step at once, and again after each pause. It returns the first error
// of step, or nil when ctx ends.
func Repeat(ctx context.Context, pause time.Duration, step func(context.Context) error) error {
	for {
		if err := step(ctx); err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(pause):
		}
	}
}
