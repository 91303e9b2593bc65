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

	"github.com/nullswarm/nullswarm/internal/exit"
	"github.com/nullswarm/nullswarm/internal/terminal"
)

const version = "0.1.0"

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
		err = exit.Usagef("%w; see `%s --help`", err, cmd.CommandPath())
	}
	signalled := ctx.Err() != nil && errors.Is(err, context.Cause(ctx))
	if signalled || errors.Is(err, context.Canceled) {
		err = exit.With(exit.Interrupted, errors.New("interrupted"))
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "nullswarm:", terminal.Sanitise(err.Error()))
	}
	return exit.Status(err)
}

// quitSoonAfter ends the process shortly after ctx ends, even during work that cannot
// be interrupted. That is safe, because the files on disk survive a kill at any moment.
func quitSoonAfter(ctx context.Context) {
	context.AfterFunc(ctx, func() {
		time.Sleep(1500 * time.Millisecond)
		fmt.Fprintln(os.Stderr, "\nnullswarm: interrupted")
		os.Exit(exit.Interrupted)
	})
}

// buildVersion returns the version, with the commit if the build recorded one.
func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				return fmt.Sprintf("%s+%.10s", version, setting.Value)
			}
		}
	}
	return version
}
