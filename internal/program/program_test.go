package program

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nullswarm/nullswarm/chain"
)

const childFlag = "-act-as"

// TestMain lets the test binary act as the user's program too.
func TestMain(m *testing.M) {
	if len(os.Args) == 3 && os.Args[1] == childFlag {
		actAs(os.Args[2])
		return
	}
	os.Exit(m.Run())
}

func childCommand(role string) []string { return []string{os.Args[0], childFlag, role} }

// hang sleeps for longer than these tests wait. It returns in the end, so that a child
// that was not killed does not run for ever.
func hang() { time.Sleep(time.Minute) }

func actAs(role string) {
	fmt.Fprintln(os.Stderr, strings.Repeat("chatter\n", 20000)+"\x1blast words")
	if role == "never-read" {
		hang()
		return
	}
	input := bufio.NewScanner(os.Stdin)
	input.Buffer(nil, 1<<24)
	input.Scan()
	input.Scan()
	for input.Scan() {
		fields := strings.Fields(input.Text())
		serial := fields[0]
		switch role {
		case "count":
			fmt.Printf("%s none=NA arcs=%d\r\n", serial, len(fields)/2)
		case "crash":
			os.Exit(7)
		case "malformed":
			fmt.Println("hello there")
		case "long-line":
			fmt.Print(strings.Repeat("x", 10*maxAnswer))
		case "answer-twice":
			fmt.Printf("%s a=1\n%[1]s a=2\n", serial)
		case "change-names":
			fmt.Printf("%s a%[1]s=1\n", serial)
		case "close-stdout":
			os.Stdout.Close()
		case "never-exit":
			fmt.Printf("%s pid=%d\n", serial, os.Getpid())
			hang()
		case "fork":
			argv := childCommand("never-read")
			helper := exec.Command(argv[0], argv[1:]...)
			if helper.Start() == nil {
				fmt.Printf("%s helper=%d pid=%d\n", serial, helper.Process.Pid, os.Getpid())
				hang()
			}
		case "parent":
			p, err := Start(context.Background(), childCommand("never-exit"), 0, nil, true)
			if err == nil {
				_, pids, _ := p.Measure(new(chain.Graph))
				fmt.Printf("%s pid=%.0f\n", serial, pids[0])
			}
			os.Exit(0)
		}
	}
}

// ring returns a cycle, with both arcs of each edge unless it is directed.
func ring(t *testing.T, nodes uint32, directed bool) *chain.Graph {
	t.Helper()
	var arcs []chain.Arc
	for u := range nodes {
		arcs = append(arcs, chain.Arc{Source: u, Target: (u + 1) % nodes})
		if !directed {
			arcs = append(arcs, chain.Arc{Source: (u + 1) % nodes, Target: u})
		}
	}
	g, err := chain.NewGraph(int(nodes), arcs)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func mustStart(
	ctx context.Context, t *testing.T,
	argv []string, timeout time.Duration, names []string, directed bool,
) *Program {
	t.Helper()
	p, err := Start(ctx, argv, timeout, names, directed)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.Close)
	return p
}

func TestMeasuresGraphsLargerThanAPipe(t *testing.T) {
	const nodes = 50000
	p := mustStart(t.Context(), t, childCommand("count"), time.Minute, make([]string, nodes), true)
	for range 3 {
		names, values, err := p.Measure(ring(t, nodes, true))
		correct := err == nil && slices.Equal(names, []string{"arcs", "none"}) &&
			values[0] == nodes && math.IsNaN(values[1])
		if !correct {
			t.Fatalf("got %v, %v, %v", names, values, err)
		}
	}
	p.Close()
	if _, _, err := p.Measure(ring(t, nodes, true)); !errors.Is(err, os.ErrClosed) {
		t.Errorf("after Close: %v", err)
	}
}

func TestFailuresShowTheCauseAndStderr(t *testing.T) {
	for role, want := range map[string]string{
		"crash":        "exit status 7",
		"malformed":    `"hello there"`,
		"long-line":    "a line of more than",
		"answer-twice": `expected "2 NAME=VALUE`,
		"change-names": "same names",
		"close-stdout": "closed its output",
		"never-read":   "took more than 2s",
	} {
		t.Run(role, func(t *testing.T) {
			t.Parallel()
			timeout := time.Minute
			if role == "never-read" {
				timeout = 2 * time.Second
			}
			p := mustStart(t.Context(), t, childCommand(role), timeout, make([]string, 50000), true)
			g := ring(t, 50000, true)
			_, _, _ = p.Measure(g) // two roles fail only on the second graph
			_, _, err := p.Measure(g)
			hasCause := err != nil && strings.Contains(err.Error(), want)
			hasStderr := err != nil && strings.HasSuffix(err.Error(), "\n  last words")
			if !hasCause || !hasStderr || len(err.Error()) > 2*tailSize {
				t.Errorf("got %v\nwant %q and the end of stderr", err, want)
			}
		})
	}
}

func TestCancellingInterruptsMeasure(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	p := mustStart(ctx, t, childCommand("never-read"), 0, make([]string, 50000), true)
	go cancel()
	if _, _, err := p.Measure(ring(t, 50000, true)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestStartRefusesWhatCannotRun(t *testing.T) {
	for _, argv := range [][]string{nil, {"no-such-statistic"}, {t.TempDir()}} {
		if _, err := Start(t.Context(), argv, 0, nil, true); err == nil {
			t.Errorf("%q started", argv)
		}
	}
}

func TestInputFormat(t *testing.T) {
	var input strings.Builder
	e := newEncoder(&input, []string{"a b", "c\td", "e\\\n"}, false)
	if err := errors.Join(e.send(ring(t, 3, false), 1), e.send(new(chain.Graph), 2)); err != nil {
		t.Fatal(err)
	}
	if want := "undirected\na b\tc\\td\te\\\\\\n\n1 0 1 0 2 1 2\n2\n"; input.String() != want {
		t.Errorf("got %q, want %q", input.String(), want)
	}
}

func TestAnswers(t *testing.T) {
	names, values, err := parseAnswer("1e+05\tb=-1.5e3 a=nan ", 100000)
	if got := fmt.Sprint(names, values, err); got != "[a b] [NaN -1500] <nil>" {
		t.Errorf("got %s", got)
	}
	for _, line := range []string{
		"", "1", "a=1", "2 a=1", "1 a", "1 =1", "1 a=",
		"1 a=Inf", "1 a=1e999", "1 a=1,5", "1 a=1 a=1", "1 a/b=1",
	} {
		if _, _, err := parseAnswer(line, 1); err == nil {
			t.Errorf("%q was accepted", line)
		}
	}
}

func TestSplit(t *testing.T) {
	argv, err := Split(` C:\bin\R  "my file".R '' 'a"b' $HOME`)
	want := []string{`C:\bin\R`, "my file.R", "", `a"b`, "$HOME"}
	if err != nil || !slices.Equal(argv, want) {
		t.Errorf("got %q, %v; want %q", argv, err, want)
	}
	for _, command := range []string{" ", `python3 "x`} {
		if _, err := Split(command); err == nil {
			t.Errorf("%q was accepted", command)
		}
	}
}

func TestExamples(t *testing.T) {
	for _, c := range []struct {
		interpreter, script string
		directed            bool
		want                string
	}{
		{"python3", "reach.py", true, "[max mean] [2 2] <nil>"},
		{"python3", "reach.py", false, "[max mean] [4 4] <nil>"},
		{"Rscript", "initials.R", true, "[same] [0.6] <nil>"},
	} {
		t.Run(c.script, func(t *testing.T) {
			if exec.Command(c.interpreter, "--version").Run() != nil {
				t.Skipf("needs %s", c.interpreter)
			}
			argv := []string{c.interpreter, "../../examples/statistic/" + c.script}
			names := []string{"ant", "ape", "asp", "bat", "big cat"}
			p := mustStart(t.Context(), t, argv, time.Minute, names, c.directed)
			for range 3 {
				if got := fmt.Sprint(p.Measure(ring(t, 5, c.directed))); got != c.want {
					t.Fatalf("got %s, want %s", got, c.want)
				}
			}
		})
	}
}
