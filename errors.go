package nullswarm

import (
	"context"
	"errors"
	"fmt"

	"github.com/nullswarm/nullswarm/internal/machine"
	"github.com/nullswarm/nullswarm/internal/usage"
)

// The errors that a caller can test for with errors.Is.
var (
	// ErrUsage means that an input or a setting must be corrected.
	ErrUsage = usage.Err
	// ErrNotConverged means that the study has ended, with evidence that a job has not
	// converged. Its results are returned too.
	ErrNotConverged = errors.New("did not converge")
	// ErrInterrupted means that the context ended first. The error matches the context's too.
	ErrInterrupted = errors.New("interrupted: nothing is lost, and the same command resumes")
)

type interruptedError struct{ cause error }

func (e interruptedError) Error() string   { return ErrInterrupted.Error() }
func (e interruptedError) Unwrap() []error { return []error{ErrInterrupted, e.cause} }

// explain rewords the errors after which the work in dir can simply be resumed.
func explain(ctx context.Context, err error, dir string) error {
	switch {
	case err == nil || errors.Is(err, ErrNotConverged):
		return err
	case ctx.Err() != nil:
		return interruptedError{ctx.Err()}
	case !errors.Is(err, ErrUsage) && machine.DiskFull(err, dir):
		return fmt.Errorf("the disk of %s is full: nothing is lost, "+
			"so free some space and run the same command to go on (%w)", dir, err)
	}
	return err
}
