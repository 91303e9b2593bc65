package program

import (
	"context"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/nullswarm/nullswarm/chain"
)

func TestNoProcessOutlivesItsOwner(t *testing.T) {
	for _, c := range []struct {
		name, role string
		end        func(*Program, context.CancelFunc)
	}{
		{"Close", "fork", func(p *Program, _ context.CancelFunc) { p.Close() }},
		{"context", "fork", func(_ *Program, cancel context.CancelFunc) { cancel() }},
		{"parent", "parent", func(*Program, context.CancelFunc) {}}, // it exits without Close
	} {
		t.Run(c.name, func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			p := mustStart(ctx, t, childCommand(c.role), time.Minute, nil, true)
			_, pids, err := p.Measure(new(chain.Graph))
			if err != nil {
				t.Fatal(err)
			}
			c.end(p, cancel)
			deadline := time.Now().Add(20 * time.Second)
			for _, pid := range pids {
				for running(int(pid)) {
					if time.Now().After(deadline) {
						t.Fatalf("process %.0f is still running", pid)
					}
					time.Sleep(time.Millisecond)
				}
			}
		})
	}
}

func running(pid int) bool {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	return err == nil && !strings.Contains(string(stat), ") Z ")
}
