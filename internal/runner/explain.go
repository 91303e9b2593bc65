package runner

import (
	"context"
	"errors"
	"fmt"

	"github.com/nullswarm/nullswarm/internal/exit"
	"github.com/nullswarm/nullswarm/internal/machine"
)

// explain rewords the errors after which the same command simply goes on.
func explain(ctx context.Context, err error, dir string) error {
	switch {
	case err == nil || exit.Status(err) == exit.NotConverged:
		return err
	case ctx.Err() != nil:
		return exit.With(exit.Interrupted, errors.New("interrupted: nothing is lost, and the same command goes on"))
	case exit.Status(err) == exit.Failure && machine.DiskFull(err, dir):
		return fmt.Errorf("the disk of %s is full: nothing is lost, so free some space and run the same command to go on (%w)", dir, err)
	}
	return err
}
