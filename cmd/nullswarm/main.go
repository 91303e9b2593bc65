// Command nullswarm draws unbiased random networks with the degrees of a real one.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/nullswarm/nullswarm"
	"github.com/nullswarm/nullswarm/internal/terminal"
	"github.com/nullswarm/nullswarm/internal/usage"
)

// The exit statuses besides 0.
const (
	exitFailure      = 1
	exitUsage        = 2
	exitNotConverged = 3
	exitInterrupted  = 130
)

func main() { os.Exit(execute()) }

// tuneGC limits garbage to a tenth of a large heap, which the default would let double
// in size. Graphs hold no pointers, so frequent collections cost little. The ballast
// keeps the collector from running constantly on a small heap. It is never touched, so
// it takes no physical memory.
func tuneGC() (ballast []byte) {
	if os.Getenv("GOGC") == "" {
		ballast = make([]byte, 256<<20)
		debug.SetGCPercent(10)
	}
	return ballast
}

func execute() int {
	defer runtime.KeepAlive(tuneGC())
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	a := new(app)
	cmd, err := a.root().ExecuteContextC(ctx)
	if a.terminal != nil {
		a.terminal.Close()
	} else if err != nil { // the command never started
		err = usage.Errorf("%w; see `%s --help`", err, cmd.CommandPath())
	}
	if err == nil {
		return 0
	}
	status, message := describeError(ctx, err)
	fmt.Fprintln(os.Stderr, "nullswarm:", terminal.Sanitise(message))
	return status
}

// describeError returns the exit status and the message for an error.
func describeError(ctx context.Context, err error) (status int, message string) {
	signalled := ctx.Err() != nil && errors.Is(err, context.Cause(ctx))
	switch {
	case errors.Is(err, nullswarm.ErrInterrupted):
		return exitInterrupted, err.Error()
	case signalled || errors.Is(err, context.Canceled):
		return exitInterrupted, "interrupted"
	case errors.Is(err, nullswarm.ErrNotConverged):
		return exitNotConverged, err.Error()
	case errors.Is(err, nullswarm.ErrUsage):
		return exitUsage, err.Error()
	}
	return exitFailure, err.Error()
}

// quitSoonAfter ends the process shortly after ctx ends, even during work that cannot
// be interrupted. That is safe, because the files on disk survive a kill at any moment.
func quitSoonAfter(ctx context.Context) {
	context.AfterFunc(ctx, func() {
		time.Sleep(1500 * time.Millisecond)
		fmt.Fprintln(os.Stderr, "\nnullswarm: interrupted")
		os.Exit(exitInterrupted)
	})
}
