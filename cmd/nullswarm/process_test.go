//go:build unix

package main

import (
	"bufio"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nullswarm/nullswarm/internal/exit"
	"github.com/nullswarm/nullswarm/internal/results"
)

const imports = "../../examples/go-imports.tsv"

// A process is a run of the real binary that a test can disturb.
type process struct {
	*exec.Cmd
	t      *testing.T
	stderr bytes.Buffer
	ended  chan struct{}
}

func start(t *testing.T, args ...string) *process {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(t.Context(), "nullswarm", args...), t: t, ended: make(chan struct{})}
	p.Stderr = &p.stderr
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = p.Wait() // the status tells
		close(p.ended)
	}()
	t.Cleanup(func() { <-p.ended })
	return p
}

func (p *process) mustEnd(status int, saying string) {
	p.t.Helper()
	<-p.ended
	if got := p.ProcessState.ExitCode(); got != status || !strings.Contains(p.stderr.String(), saying) {
		p.t.Fatalf("exit status %d, want %d and %q in:\n%s", got, status, saying, &p.stderr)
	}
}

// await polls until a condition holds. The process must still be running.
func (p *process) await(condition func() bool) {
	p.t.Helper()
	for !condition() {
		select {
		case <-p.ended:
			p.t.Fatalf("the run ended too soon:\n%s", &p.stderr)
		case <-time.After(time.Millisecond):
		}
	}
}

func (p *process) signal(s syscall.Signal) {
	if err := p.Process.Signal(s); err != nil {
		p.t.Fatal(err)
	}
}

func exists(path string) func() bool {
	return func() bool {
		_, err := os.Stat(path)
		return err == nil
	}
}

func held(dir string) int64 {
	if folder, err := results.Open(dir); err == nil {
		if ensembles, err := folder.Ensembles(); err == nil {
			return ensembles[0].Held()
		}
	}
	return 0
}

// gated returns a run whose statistic stalls at a given graph of each process
// while a file exists, so that a test decides when the run may end.
func gated(t *testing.T, dir string, stallAt int, more ...string) (args []string, open func()) {
	gate := filepath.Join(t.TempDir(), "gate")
	if err := os.WriteFile(gate, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	args = []string{"run", imports, "-o", dir, "--seed", "7", "--samples", "120", "--chains", "2", "--workers", "1", "--stats", "hamming",
		"--program", fmt.Sprintf("own=own-statistic stall %d '%s'", stallAt, gate)}
	return append(args, more...), func() { os.Remove(gate) }
}

func mustEqual(t *testing.T, dir, reference string) {
	t.Helper()
	start(t, "verify", dir).mustEnd(0, "")
	for _, name := range []string{"draws.tsv", "summary.tsv"} {
		got, err := os.ReadFile(filepath.Join(dir, name))
		if want, _ := os.ReadFile(filepath.Join(reference, name)); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s differs from an uninterrupted run's: %v", name, err)
		}
	}
	a, errA := readSummary(dir)
	b, errB := readSummary(reference)
	if errA != nil || errB != nil || a.Jobs[0].Digest != b.Jobs[0].Digest || a.Jobs[0].Accepted != b.Jobs[0].Accepted {
		t.Errorf("the ensembles differ: %v, %v", errA, errB)
	}
}

func uninterrupted(t *testing.T, more ...string) string {
	dir := t.TempDir()
	args, open := gated(t, dir, 0, more...)
	open()
	start(t, args...).mustEnd(0, "")
	return dir
}

func TestTheSameCommandResumes(t *testing.T) {
	t.Parallel()
	// A small store cuts small segments, so that samples arrive before the stall.
	dir, small := filepath.Join(t.TempDir(), "out"), []string{"--store-limit", "1MiB"}
	args, open := gated(t, dir, 25, small...)
	for _, reached := range []func() bool{
		exists(dir),
		exists(filepath.Join(dir, "run.json")),
		exists(filepath.Join(dir, ".store", "raft", "raft.db")),
		exists(filepath.Join(dir, ".store", "jetstream")),
		func() bool { return held(dir) > 0 },
	} {
		p := start(t, args...)
		p.await(reached)
		p.signal(syscall.SIGKILL)
		p.mustEnd(-1, "")
	}

	before, p := held(dir), start(t, args...)
	p.await(func() bool { return held(dir) > before })
	start(t, args...).mustEnd(exit.Usage, "in use by another nullswarm")
	if sockets := socketsOf(p.Process.Pid); sockets > 0 {
		t.Errorf("a local run has %d sockets open", sockets)
	}
	p.signal(syscall.SIGINT)
	p.mustEnd(exit.Interrupted, "interrupted")
	start(t, "verify", dir).mustEnd(exit.Failure, "is incomplete")

	open()
	start(t, args...).mustEnd(0, "")
	mustEqual(t, dir, uninterrupted(t))
	if exists(filepath.Join(dir, ".store"))() {
		t.Error("a finished folder still has its store")
	}
}

func TestAMistypedSampleCountCanBeTakenBack(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	args, open := gated(t, dir, 25, "--store-limit", "1MiB")
	p := start(t, append(slices.Clone(args), "--samples", "100000")...)
	p.await(func() bool { return held(dir) > 0 })
	p.signal(syscall.SIGKILL)
	p.mustEnd(-1, "")
	open()
	start(t, args...).mustEnd(0, "")
	mustEqual(t, dir, uninterrupted(t))
}

// socketsOf finds none where there is no /proc.
func socketsOf(pid int) (count int) {
	links, _ := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", pid))
	for _, link := range links {
		if target, _ := os.Readlink(link); strings.HasPrefix(target, "socket:") {
			count++
		}
	}
	return count
}

func TestADamagedStoreCostsOnlyTime(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	args, open := gated(t, dir, 25, "--store-limit", "1MiB")
	p := start(t, args...)
	p.await(func() bool { return held(dir) > 0 })
	p.signal(syscall.SIGKILL)
	p.mustEnd(-1, "")
	if err := os.WriteFile(filepath.Join(dir, ".store", "raft", "raft.db"), bytes.Repeat([]byte("rubbish "), 4096), 0o600); err != nil {
		t.Fatal(err)
	}
	open()
	start(t, args...).mustEnd(0, "cannot be opened")
	mustEqual(t, dir, uninterrupted(t))
}

func TestAnEndlessRunShowsProgressAndStops(t *testing.T) {
	t.Parallel()
	cmd := exec.CommandContext(t.Context(), "nullswarm", "run", imports, "-o", t.TempDir(), "--burn-in", "1e9", "--thin", "1", "--workers", "1")
	stderr, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	for lines := bufio.NewScanner(stderr); lines.Scan(); {
		if strings.Contains(lines.Text(), "steps/s") && strings.HasSuffix(lines.Text(), " left") {
			_ = cmd.Process.Signal(syscall.SIGINT)
		}
	}
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != exit.Interrupted {
		t.Errorf("the run ended with %v", err)
	}
}

func TestAFullDiskResumes(t *testing.T) {
	t.Parallel()
	disk := t.TempDir()
	if runtime.GOOS != "linux" || exec.Command("mount", "-t", "tmpfs", "-o", "size=8m", "tmpfs", disk).Run() != nil {
		t.Skip("a small disk takes the right to mount one")
	}
	t.Cleanup(func() { _ = exec.Command("umount", disk).Run() })
	dir, filler := filepath.Join(disk, "out"), filepath.Join(disk, "filler")

	start(t, "run", imports, "-o", dir, "--samples", "100000").mustEnd(exit.Failure, "the results need about")
	if exists(dir)() {
		t.Error("a run that could not fit made its folder")
	}

	args, open := gated(t, dir, 25, "--store-limit", "1MiB")
	p := start(t, args...)
	p.await(func() bool { return held(dir) > 0 })
	if os.WriteFile(filler, make([]byte, 8<<20), 0o666) == nil {
		t.Fatal("the disk did not fill")
	}
	open()
	p.mustEnd(exit.Failure, "is full: nothing is lost")
	if err := os.Remove(filler); err != nil {
		t.Fatal(err)
	}
	start(t, args...).mustEnd(0, "")
	mustEqual(t, dir, uninterrupted(t))
}
