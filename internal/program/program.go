// Package program runs a user's own statistic: a long-lived child process that
// reads graphs and writes named numbers. docs/statistics.md gives the protocol.
package program

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/nullswarm/nullswarm/chain"
)

// grace is how long a program has to exit once it or its caller has finished.
const grace = 500 * time.Millisecond

var errNoCommand = errors.New("the program has no command: give one, such as 'python3 script.py'")

// A Program is a running statistic. It is not safe for concurrent use: to
// interrupt Measure, cancel the context given to Start.
type Program struct {
	command string
	timeout time.Duration
	nodes   int

	ctx    context.Context
	kill   context.CancelFunc
	stdin  *os.File
	stdout *os.File
	stderr tail

	answers chan answer // closed when stdout ends
	exited  chan struct{}
	state   *os.ProcessState // set before exited is closed

	encoder encoder
	graphs  int      // sent so far
	names   []string // of the first answer
	err     error    // once set, the program is gone
}

type answer struct {
	line string
	err  error
}

// Start runs argv, without a shell, to measure graphs on the named nodes. Each
// graph must be answered within timeout, which for the first includes starting
// up; zero sets no limit. The program is killed when ctx ends. The caller must
// call Close.
func Start(ctx context.Context, argv []string, timeout time.Duration, names []string, directed bool) (*Program, error) {
	if len(argv) == 0 {
		return nil, errNoCommand
	}
	p := &Program{
		command: strings.Join(argv, " "), timeout: timeout, nodes: len(names), ctx: ctx,
		answers: make(chan answer), exited: make(chan struct{}),
	}
	ctx, p.kill = context.WithCancel(ctx)
	if err := p.launch(ctx, argv); err != nil {
		p.kill()
		p.stdin.Close()
		p.stdout.Close()
		return nil, fmt.Errorf("program %q cannot start: %w", p.command, err)
	}
	p.encoder = newEncoder(p.stdin, names, directed)
	go p.read(ctx)
	return p, nil
}

func (p *Program) launch(ctx context.Context, argv []string) (err error) {
	var childIn, childOut *os.File
	if childIn, p.stdin, err = os.Pipe(); err != nil {
		return err
	}
	defer childIn.Close()
	if p.stdout, childOut, err = os.Pipe(); err != nil {
		return err
	}
	defer childOut.Close()
	cmd := exec.CommandContext(ctx, argv[0], argv[1:]...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = childIn, childOut, &p.stderr, grace

	started := make(chan error)
	go func() {
		// Linux sends the parent-death signal when the starting thread ends.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		killFamily, err := startFamily(cmd)
		if started <- err; err != nil {
			return
		}
		_ = cmd.Wait() // the state says how it ended
		killFamily()
		p.state = cmd.ProcessState
		close(p.exited)
	}()
	return <-started
}

func (p *Program) read(ctx context.Context) {
	defer close(p.answers)
	send := func(a answer) bool {
		select {
		case p.answers <- a:
			return true
		case <-ctx.Done():
			return false
		}
	}
	lines := bufio.NewReaderSize(p.stdout, maxAnswer)
	for {
		line, err := lines.ReadSlice('\n')
		if errors.Is(err, bufio.ErrBufferFull) {
			send(answer{err: fmt.Errorf("wrote a line of more than %d bytes: answer each graph with one short line", maxAnswer)})
		}
		// Any other error is the end of the pipe, which ask explains by the program's exit.
		if err != nil || !send(answer{line: string(line)}) {
			return
		}
	}
}

// Measure returns the program's statistics of g, sorted by name, with NaN for
// an undefined value. The names are the same for every graph, and the caller
// must not change them. After an error the program is gone and every call
// returns that error. It wraps the context's error if the context has ended.
func (p *Program) Measure(g *chain.Graph) (names []string, values []float64, err error) {
	if p.err != nil {
		return nil, nil, p.err
	}
	if names, values, err = p.ask(g); err != nil {
		p.stop()
		if p.ctx.Err() != nil {
			p.err = fmt.Errorf("program %q was stopped: %w", p.command, p.ctx.Err())
		} else {
			p.err = fmt.Errorf("program %q %w%s", p.command, err, p.stderr.report())
		}
		return nil, nil, p.err
	}
	return names, values, nil
}

func (p *Program) ask(g *chain.Graph) ([]string, []float64, error) {
	if g.Nodes() != p.nodes {
		return nil, nil, fmt.Errorf("was started for %d nodes and given a graph of %d", p.nodes, g.Nodes())
	}
	p.graphs++
	var deadline <-chan time.Time
	if p.timeout > 0 {
		deadline = time.After(p.timeout)
	}
	written := make(chan error, 1)
	go func() { written <- p.encoder.send(g, p.graphs) }()
	// g belongs to the caller again only once the writer has let go of it.
	defer func() {
		if written != nil {
			p.stop()
			<-written
		}
	}()

	var values []float64
	for answers := p.answers; answers != nil || written != nil; {
		select {
		case a, open := <-answers:
			if !open {
				return nil, nil, p.ended("closed its output")
			}
			var err error
			if values, err = p.accept(a); err != nil {
				return nil, nil, err
			}
			answers = nil
		case err := <-written:
			if written = nil; err != nil {
				return nil, nil, p.ended("closed its input")
			}
		case <-deadline:
			return nil, nil, fmt.Errorf("took more than %v over one graph: check that it ends each answer with a newline and flushes it", p.timeout)
		case <-p.ctx.Done():
			return nil, nil, p.ctx.Err()
		}
	}
	return p.names, values, nil
}

func (p *Program) accept(a answer) ([]float64, error) {
	if a.err != nil {
		return nil, a.err
	}
	names, values, err := parseAnswer(a.line, p.graphs)
	switch {
	case err != nil:
		return nil, fmt.Errorf("answered %s: %w", excerpt(a.line), err)
	case p.names == nil:
		p.names = names
	case !slices.Equal(names, p.names):
		return nil, fmt.Errorf("answered with the statistics %s after %s: give the same names for every graph, with NA where undefined",
			excerpt(strings.Join(names, " ")), excerpt(strings.Join(p.names, " ")))
	}
	return values, nil
}

// ended explains a closed pipe, by the exit that usually follows.
func (p *Program) ended(otherwise string) error {
	select {
	case <-p.exited:
		return fmt.Errorf("ended (%v) with a graph still to measure: it must answer each line until its input ends", p.state)
	case <-time.After(2 * grace):
		return fmt.Errorf("%s with a graph still to measure: it must answer each line until its input ends", otherwise)
	}
}

// Close ends the program's input, gives it a moment to exit, then kills it and
// the processes it started. It may be called more than once.
func (p *Program) Close() {
	if p.err != nil {
		return
	}
	p.err = fmt.Errorf("program %q: %w", p.command, os.ErrClosed)
	if p.graphs > 0 {
		p.stdin.Close()
		select {
		case <-p.exited:
		case <-time.After(grace):
		}
	}
	p.stop()
}

func (p *Program) stop() {
	p.kill()
	<-p.exited
	p.stdin.Close()
	p.stdout.Close()
}
