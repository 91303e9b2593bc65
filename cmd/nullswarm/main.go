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

// paceCollector keeps garbage to a tenth of a large heap, where the default would
// double it. Graphs hold no pointers, so collecting often costs little. The
// ballast keeps that from meaning constantly on a small heap; it is never touched,
// so it takes no memory.
func paceCollector() (ballast []byte) {
	if os.Getenv("GOGC") == "" {
		ballast = make([]byte, 256<<20)
		debug.SetGCPercent(10)
	}
	return ballast
}

func execute() int {
	defer runtime.KeepAlive(paceCollector())
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	a := new(app)
	cmd, err := a.root().ExecuteContextC(ctx)
	if a.terminal != nil {
		a.terminal.Close()
	} else if err != nil { // the command never started
		err = exit.Usagef("%w; see `%s --help`", err, cmd.CommandPath())
	}
	if errors.Is(err, context.Canceled) || ctx.Err() != nil && errors.Is(err, context.Cause(ctx)) {
		err = exit.With(exit.Interrupted, errors.New("interrupted"))
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "nullswarm:", terminal.Plain(err.Error()))
	}
	return exit.Status(err)
}

// quitSoonAfter ends the process shortly after ctx, even amid work that cannot
// be interrupted. Everything on disk is safe from a kill at any moment.
func quitSoonAfter(ctx context.Context) {
	context.AfterFunc(ctx, func() {
		time.Sleep(1500 * time.Millisecond)
		fmt.Fprintln(os.Stderr, "\nnullswarm: interrupted")
		os.Exit(exit.Interrupted)
	})
}

// release returns the version, with the commit if the build recorded one.
func release() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				return fmt.Sprintf("%s+%.10s", version, setting.Value)
			}
		}
	}
	return version
}
