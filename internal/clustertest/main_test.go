// Package clustertest runs the real binary as coordinators, workers and clients
// on loopback.
package clustertest

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

// patience bounds every wait. It is far longer than any should take.
const patience = 3 * time.Minute

var (
	buildFlags []string
	scratch    string // holds the binaries, the graph and the local runs
	binary     string
	graph      string
)

var otherBinary = flag.String("binary", "", "test this nullswarm, such as an earlier release")

func TestMain(m *testing.M) {
	_ = flag.Set("test.parallel", "12") // the tests mostly wait
	flag.Parse()
	var err error
	if scratch, err = os.MkdirTemp("", "clustertest-"); err != nil {
		log.Fatal(err)
	}
	binary, graph = filepath.Join(scratch, "nullswarm"), filepath.Join(scratch, "graph.tsv")
	build := slices.Concat([]string{"build", "-ldflags=-s", "-o", scratch}, buildFlags,
		[]string{"../../cmd/nullswarm", "github.com/nats-io/nats-server/v2"})
	output, err := exec.Command("go", build...).CombinedOutput()
	binary = cmp.Or(*otherBinary, binary)
	if err == nil {
		output, err = exec.Command(binary, "generate", "power-law", "--nodes", "300", "--arcs", "1500", "-o", graph).CombinedOutput()
	}
	if err != nil {
		log.Fatalf("%v\n%s", err, output)
	}
	m.Run()
	_ = os.RemoveAll(scratch)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func contains(t *testing.T, text, want string) {
	t.Helper()
	if !strings.Contains(text, want) {
		t.Fatalf("%q is not in:\n%s", want, text)
	}
}

func bounded(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(cancel)
	return ctx
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(150 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}

// A process is killed at the end of its test, which shows its output on failure.
type process struct {
	t     *testing.T
	cmd   *exec.Cmd
	ended chan struct{}

	mu      sync.Mutex
	printed bytes.Buffer
}

func start(t *testing.T, args ...string) *process {
	t.Helper()
	return startProgram(t, binary, args...)
}

func startProgram(t *testing.T, path string, args ...string) *process {
	t.Helper()
	return startWith(t, (*exec.Cmd).Start, path, args...)
}

func startWith(t *testing.T, launch func(*exec.Cmd) error, path string, args ...string) *process {
	t.Helper()
	p := &process{t: t, cmd: exec.Command(path, args...), ended: make(chan struct{})}
	p.cmd.Stdout, p.cmd.Stderr, p.cmd.Env = p, p, append(os.Environ(), "GORACE=atexit_sleep_ms=0")
	must(t, launch(p.cmd))
	go func() {
		_ = p.cmd.Wait() // the status is in ProcessState
		close(p.ended)
	}()
	t.Cleanup(func() {
		if p.kill(); strings.Contains(p.output(), "DATA RACE") {
			t.Errorf("%v has a data race:\n%s", args, p.output())
		} else if output := p.output(); t.Failed() {
			t.Logf("%v printed:\n%s", args, output[max(len(output)-3000, 0):])
		}
	})
	return p
}

func (p *process) Write(data []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.printed.Write(data)
}

func (p *process) output() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.printed.String()
}

func (p *process) kill() {
	_ = p.cmd.Process.Kill() // it may have ended
	<-p.ended
}

func (p *process) says(text string) {
	p.t.Helper()
	eventually(p.t, fmt.Sprintf("%s to say %q", p.cmd.Args[1], text), func() bool { return strings.Contains(p.output(), text) })
}

// exits waits for one of the statuses, and returns the output.
func (p *process) exits(statuses ...int) string {
	p.t.Helper()
	select {
	case <-p.ended:
	case <-time.After(patience):
		p.t.Fatalf("%v does not end", p.cmd.Args[1:])
	}
	if status := p.cmd.ProcessState.ExitCode(); !slices.Contains(statuses, status) {
		p.t.Fatalf("%v exited with %d, not %v", p.cmd.Args[1:], status, statuses)
	}
	return p.output()
}

// finishes waits for a run or a fetch, which may have too few samples to converge.
func (p *process) finishes() string {
	p.t.Helper()
	return p.exits(0, 3)
}

// A request is the flags of a run. Its chains are short, as only its digest matters.
type request []string

func samples(count int, more ...string) request {
	return append(request{"--seed", "7", "--chains", "4", "--burn-in", "2", "--thin", "1", "--stats", "hamming", "--samples", fmt.Sprint(count)}, more...)
}

func (r request) args(dir string, more ...string) []string {
	return slices.Concat([]string{"run", graph, "-o", dir}, r, more)
}

type jobSummary struct {
	Samples int64
	Digest  string
}

func summaryOf(t *testing.T, dir string) jobSummary {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, "summary.json"))
	must(t, err)
	var summary struct{ Jobs []jobSummary }
	must(t, json.Unmarshal(data, &summary))
	return summary.Jobs[0]
}

// matches checks that the folders hold what a local run gives.
func (r request) matches(t *testing.T, dirs ...string) {
	t.Helper()
	local := t.TempDir()
	start(t, r.args(local)...).finishes()
	for _, dir := range dirs {
		if got, want := summaryOf(t, dir), summaryOf(t, local); got != want || got.Digest == "" {
			t.Fatalf("the cluster gave %v, and a local run %v", got, want)
		}
	}
}
