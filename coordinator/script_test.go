package coordinator

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nullswarm/nullswarm/protocol"
)

// TestScripts plays the scenarios in testdata. A line is a command, and after
// "=>" what it must print. Each script is played twice: as written, and with the
// state replaced by its own snapshot after every command.
func TestScripts(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.txt")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no scripts: %v", err)
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, restoring := range []bool{false, true} {
			p := &player{t: t, state: new(state), crew: newCrew(), leases: map[string]protocol.Lease{}, now: time.Unix(1e9, 0)}
			for number, line := range strings.Split(string(text), "\n") {
				line, want, _ := strings.Cut(line, "=>")
				if words := strings.Fields(line); len(words) > 0 && words[0] != "#" {
					if got := p.play(words[0], words[1:]); got != strings.TrimSpace(want) {
						t.Fatalf("%s:%d (restoring: %v): %s\n got: %s\nwant:%s", path, number+1, restoring, line, got, want)
					}
				}
				if restoring {
					p.play("restore", nil)
				}
			}
		}
	}
}

// A player drives the state machine, and the leader's crew, by hand. Studies are
// named s or t, jobs by a letter, tasks as in s/a/0, and leases by the script.
type player struct {
	t      *testing.T
	state  *state
	crew   crew
	leases map[string]protocol.Lease
	now    time.Time
	option map[string]string // of the current command
}

func id(name string) string { return fmt.Sprintf("%016x", name[0]) }

func nameOf(id string) string {
	letter, _ := strconv.ParseUint(id, 16, 8)
	return string(rune(letter))
}

func taskName(at protocol.Task) string {
	return fmt.Sprintf("%s/%s/%s", nameOf(at.Study), nameOf(at.Job), strings.Replace(strconv.Itoa(at.Chain), "-1", "pilot", 1))
}

func parseTask(name string) protocol.Task {
	parts := strings.Split(name+"/0", "/")
	chain, _ := strconv.Atoi(strings.Replace(parts[2], "pilot", "-1", 1))
	return protocol.Task{Study: id(parts[0]), Job: id(parts[1]), Chain: chain}
}

func (p *player) number(key string, fallback int64) int64 {
	if n, err := strconv.ParseInt(p.option[key], 10, 64); err == nil {
		return n
	}
	return fallback
}

func (p *player) flag(key string) bool {
	_, set := p.option[key]
	return set
}

// apply passes a command through its encoding, as the log does.
func (p *player) apply(c command) outcome {
	decoded, err := protocol.Decode[command](protocol.Encode(&c))
	if err != nil {
		p.t.Fatal(err)
	}
	return p.state.apply(decoded)
}

func (p *player) play(verb string, args []string) string {
	p.option = map[string]string{}
	for _, arg := range args {
		key, value, _ := strings.Cut(arg, "=")
		p.option[key] = value
	}
	play, ok := map[string]func([]string) string{
		"submit": p.submit, "ask": p.ask, "commit": p.commit, "return": p.giveBack, "hold": p.hold,
		"control": p.control, "beat": p.beat, "after": p.after, "show": p.show, "news": p.news,
		"sweep": p.sweep, "restore": p.restore,
	}[verb]
	if !ok {
		p.t.Fatalf("unknown command %q", verb)
	}
	return play(args)
}

func testSurvey() *protocol.Survey {
	return &protocol.Survey{BurnIn: 100, Thin: 10, Columns: []protocol.Column{{Name: "x"}}}
}

func firstClause(refusal string) string {
	clause, _, _ := strings.Cut(strings.NewReplacer(id("s"), "s", id("t"), "t").Replace(refusal), ":")
	return clause
}

// submit s/a [chains=] [samples=] [arcs=] [program=] [surveyed]
func (p *player) submit(args []string) string {
	at := parseTask(args[0])
	s := protocol.Submission{Job: protocol.Job{
		ID: at.Job, Chains: int(p.number("chains", 1)), Samples: p.number("samples", 10), Arcs: p.number("arcs", 10),
		Programs: strings.Fields(p.option["program"]),
	}}
	if p.flag("surveyed") {
		s.Survey = testSurvey()
	}
	return firstClause(p.apply(command{Submit: &protocol.Submit{Study: at.Study, Jobs: []protocol.Submission{s}}}).refusal)
}

func (p *player) profile(worker string) protocol.Profile {
	return protocol.Profile{Worker: worker, Cores: 1, Memory: p.number("memory", 1<<40), Programs: strings.Fields(p.option["program"])}
}

// ask WORKER as=A,B [memory=] [program=] asks for as many leases as it has names for.
func (p *player) ask(args []string) string {
	names, profile, plan := strings.Split(p.option["as"], ","), p.profile(args[0]), newPlan(p.state)
	m := p.crew.greet(profile, p.now)
	if p.crew.benched(m, p.now) || plan.serve(&protocol.Ask{Profile: profile, FreeCores: len(names), FreeMemory: profile.Memory}) == 0 {
		m.idle = p.now
		return "nothing"
	}
	var lines []string
	for i, lease := range p.apply(command{Grant: plan.assignments}).leases {
		p.leases[names[i]] = lease
		line := fmt.Sprintf("%s from %d", taskName(lease.Task), lease.From)
		if lease.Checkpoint.Name != "" {
			line += " with " + p.blobName(lease.Checkpoint.Name)
		}
		lines = append(lines, line)
	}
	p.crew.overdue(p.state, p.now)
	return strings.Join(lines, ", ")
}

// blob returns the name for A.1.segment.
func (p *player) blob(short string) string {
	parts := strings.Split(short, ".")
	lease, ok := p.leases[parts[0]]
	if !ok {
		return protocol.InputRef(id(parts[0]), parts[1], 0).Name
	}
	sequence, _ := strconv.ParseUint(parts[1], 10, 64)
	return protocol.Output{Task: lease.Task, Epoch: lease.Epoch, Sequence: sequence, Kind: parts[2]}.Name()
}

func (p *player) blobName(name string) string {
	o, _ := protocol.ParseOutput(name)
	for short, lease := range p.leases {
		if lease.Epoch == o.Epoch {
			return fmt.Sprintf("%s.%d.%s", short, o.Sequence, o.Kind)
		}
	}
	return strings.NewReplacer(protocol.BlobPrefix, "", id("s"), "s", id("t"), "t", id("a"), "a").Replace(name)
}

// commit A SEQUENCE [first= count= mean=] [checkpoint=NEXT] [survey] [last]
func (p *player) commit(args []string) string {
	lease, prefix := p.leases[args[0]], args[0]+"."+args[1]
	sequence, _ := strconv.ParseUint(args[1], 10, 64)
	c := protocol.Commit{Task: lease.Task, Epoch: lease.Epoch, Sequence: sequence, Last: p.flag("last") || p.crew.shouldYield(p.state, lease.Epoch, p.now)}
	if count := p.number("count", 0); count != 0 {
		c.Segment = protocol.Span{First: p.number("first", 0), Count: count, Ref: protocol.Ref{Name: p.blob(prefix + ".segment")}}
		c.Moments = []float64{float64(count), float64(p.number("mean", 0)), float64(count - 1)}
	}
	if p.flag("checkpoint") {
		c.Checkpoint = protocol.Checkpoint{Next: p.number("checkpoint", 0), Ref: protocol.Ref{Name: p.blob(prefix + ".checkpoint")}}
	}
	if p.flag("survey") {
		c.Survey = testSurvey()
	}
	return map[bool]string{true: "held", false: "ended"}[p.apply(command{Commit: &c}).held]
}

// return A CAUSE...
func (p *player) giveBack(args []string) string {
	lease, cause := p.leases[args[0]], protocol.Cause(strings.Join(args[1:], " "))
	return p.apply(command{Return: &protocol.Return{Task: lease.Task, Epoch: lease.Epoch, Cause: cause, Reason: "it broke"}}).refusal
}

// hold s/a/0 [count=] [checkpoint=NEXT] [damaged=A.1.segment]
func (p *player) hold(args []string) string {
	at := parseTask(args[0])
	h := protocol.Holding{Job: at.Job, Chain: at.Chain, Count: p.number("count", 0)}
	if p.flag("damaged") {
		h.Damaged = p.blob(p.option["damaged"])
	}
	if p.flag("checkpoint") {
		h.Checkpoint = protocol.Checkpoint{Next: p.number("checkpoint", 0), Ref: protocol.InputRef(at.Study, "saved", 0)}
	}
	return firstClause(p.apply(command{Holdings: &protocol.Holdings{Study: at.Study, Chains: []protocol.Holding{h}}}).refusal)
}

// control ACTION s
func (p *player) control(args []string) string {
	return firstClause(p.apply(command{Control: &protocol.Control{Study: id(args[1]), Action: protocol.Action(args[0])}}).refusal)
}

// beat WORKER A [steps=]
func (p *player) beat(args []string) string {
	lease := p.leases[args[1]]
	heartbeat := protocol.Heartbeat{Profile: p.profile(args[0]), Beats: []protocol.Beat{{Task: lease.Task, Epoch: lease.Epoch, Steps: p.number("steps", 0)}}}
	return strings.Repeat("revoked", len(p.crew.hear(p.state, &heartbeat, p.now)))
}

// after DURATION [failover] lets time pass, then expires what is overdue.
func (p *player) after(args []string) string {
	passed, err := time.ParseDuration(args[0])
	if err != nil {
		p.t.Fatal(err)
	}
	if p.now = p.now.Add(passed); p.flag("failover") {
		p.crew = newCrew()
	}
	overdue, expired := p.crew.overdue(p.state, p.now), ""
	p.apply(command{Expire: overdue})
	for _, lease := range overdue {
		expired += " expired " + taskName(lease.Task)
	}
	return strings.TrimSpace(expired)
}

// show s/a
func (p *player) show(args []string) string {
	_, j, _ := p.state.find(parseTask(args[0]))
	if j == nil {
		return "unknown"
	}
	line := fmt.Sprintf("%s %d/%d", j.phase(), j.tally.samples, j.Spec.Samples)
	if worst := j.worst(); worst != nil && p.flag("summary") {
		line += fmt.Sprintf(" mean %.2f R-hat %.2f", worst.Mean, worst.RHat)
	}
	return strings.TrimSpace(line + " " + j.Failure)
}

// news s lists the segments in the store.
func (p *player) news(args []string) string {
	var spans []string
	for _, item := range p.state.study(id(args[0])).news(0).Segments {
		spans = append(spans, fmt.Sprintf("%d:[%d,%d)", item.Chain, item.Span.First, item.Span.End()))
	}
	return strings.Join(spans, " ")
}

// sweep BLOB... prints what would be purged from a store that holds them.
func (p *player) sweep(args []string) string {
	var names, garbage []string
	for _, short := range args {
		names = append(names, p.blob(short))
	}
	for _, prefix := range p.state.garbage(names) {
		garbage = append(garbage, p.blobName(prefix))
	}
	return strings.Join(garbage, " ")
}

func (p *player) restore([]string) string {
	var stored bytes.Buffer
	err := writeSnapshot(&stored, p.state.records())
	if err == nil {
		p.state, err = readSnapshot(&stored)
	}
	if err != nil {
		p.t.Fatal(err)
	}
	return ""
}
