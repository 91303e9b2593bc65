// Package pilot chooses a job's burn-in and thinning, from two chains of its own.
//
// At stationarity a chain is as far from its own state a long lag ago as from an
// independent chain. The pilot doubles the lag until that holds, the distance
// between the chains has stopped growing, and a fixed set of statistics has lost
// its autocorrelation. Its result is a function of the graph, the measure and
// the seed. Any change to its rules needs a new protocol.PilotVersion.
package pilot

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/stats"
	"github.com/nullswarm/nullswarm/protocol"
)

// FirstStream is the first of the two streams that a pilot uses.
const FirstStream = 1 << 60

// state is all that a checkpoint holds besides the chains.
type state struct {
	Rounds []protocol.Round `msgpack:"rounds"`
	// Windows are those of the current round: each is one lag of both chains.
	Windows []window `msgpack:"windows"`
	// Start is the steps of each chain when the current window began, and
	// Accepted their moves together.
	Start    int64 `msgpack:"start"`
	Accepted int64 `msgpack:"accepted"`

	Chains   [2][]byte `msgpack:"chains"`
	Previous [2][]byte `msgpack:"previous"`
}

type window struct {
	Own      float64                     `msgpack:"own"`
	Cross    float64                     `msgpack:"cross"`
	Accepted float64                     `msgpack:"accepted"`
	Draws    [2]protocol.Packed[float64] `msgpack:"draws"` // none in a round that cannot be the last
}

// Both calls do(0) and do(1), in any order or at once, and returns when both have.
type Both func(do func(k int))

// InTurn is the Both that needs one core.
func InTurn(do func(k int)) {
	do(0)
	do(1)
}

// sharedLag is the shortest that repays waking another core.
const sharedLag = 1 << 14

// A Pilot is a search for the lag at which a chain has forgotten its past.
type Pilot struct {
	input  *chain.Graph
	rules  rules
	both   Both
	chains [2]*chain.Chain
	meters [2]*stats.Meter

	state    state
	previous [2]*chain.Graph // at the start of the window
}

// New returns a pilot for chains with the given options, whose stream it ignores.
func New(g *chain.Graph, o chain.Options, kind stats.Options, both Both) (*Pilot, error) {
	p := &Pilot{input: g, rules: newRules(g, o, kind.Kind), both: both, previous: [2]*chain.Graph{g, g}}
	var err error
	if p.rules.watched, err = stats.Resolve(kind, p.rules.watched); err != nil {
		return nil, err
	}
	var errs [2]error
	p.forBoth(int64(g.Arcs()), func(k int) {
		own := o
		own.Stream = FirstStream + uint64(k)
		if p.meters[k], errs[k] = stats.NewMeter(g, kind, p.rules.watched); errs[k] == nil {
			p.chains[k], errs[k] = chain.New(g, own)
		}
	})
	return p, cmp.Or(errs[:]...)
}

// forBoth does something for each chain that takes about so many steps.
func (p *Pilot) forBoth(steps int64, do func(k int)) {
	if steps < sharedLag {
		InTurn(do)
	} else {
		p.both(do)
	}
}

// Single reports that the degrees allow one graph, so that there is nothing to run.
func (p *Pilot) Single() bool { return p.chains[0].Single() }

// Steps returns the steps taken by both chains.
func (p *Pilot) Steps() int64 { return p.chains[0].Steps() + p.chains[1].Steps() }

// Run returns a survey without columns. If ctx ends first it returns ctx's
// error, and can be called again.
func (p *Pilot) Run(ctx context.Context) (*protocol.Survey, error) {
	s := &p.state
	for {
		lag := p.rules.firstLag << len(s.Rounds)
		var errs [2]error
		p.forBoth(lag, func(k int) { errs[k] = p.chains[k].Run(ctx, s.Start+lag-p.chains[k].Steps()) })
		if err := cmp.Or(errs[:]...); err != nil {
			return nil, err
		}
		s.Start += lag
		s.Windows = append(s.Windows, p.observe())
		if p.rules.wantsWindow(s.Rounds, s.Windows, lag) {
			continue
		}
		doubt := p.rules.doubt(s.Rounds, s.Windows, lag)
		s.Rounds, s.Windows = append(s.Rounds, summarise(s.Windows, lag).Round), nil
		if doubt == "" {
			return &protocol.Survey{BurnIn: p.rules.burnInLags * lag, Thin: lag, Rounds: s.Rounds}, nil
		}
		if 2*lag > p.rules.longestLag {
			// No affordable thinning would help, so the job should end soon and say so.
			doubt = fmt.Sprintf("The pilot gave up at a lag of %d steps: %s.", lag, doubt)
			return &protocol.Survey{BurnIn: lag / 4, Thin: lag / 64, Rounds: s.Rounds, Doubt: doubt}, nil
		}
	}
}

// observe ends a window.
func (p *Pilot) observe() window {
	var w window
	var own [2]int
	p.forBoth(int64(p.input.Arcs()), func(k int) {
		own[k] = p.chains[k].Missing(p.previous[k])
		p.previous[k] = p.chains[k].Graph(p.previous[k])
		if len(p.state.Rounds) >= plateauRounds {
			w.Draws[k] = make([]float64, p.meters[k].Width())
			p.meters[k].Measure(p.previous[k], w.Draws[k])
		}
	})
	w.Own, w.Cross = float64(own[0]+own[1])/2, float64(p.chains[1].Missing(p.previous[0]))
	accepted := p.chains[0].Accepted() + p.chains[1].Accepted()
	w.Accepted, p.state.Accepted = float64(accepted-p.state.Accepted)/2, accepted
	return w
}

// Checkpoint returns the pilot's whole state.
func (p *Pilot) Checkpoint() []byte {
	s := p.state
	for k, c := range p.chains {
		s.Chains[k], s.Previous[k] = c.Checkpoint(nil), protocol.AppendSample(nil, p.previous[k])
	}
	return protocol.Encode(&s)
}

// Restore returns a new pilot to a checkpoint. After an error it must not be used.
func (p *Pilot) Restore(checkpoint []byte) error {
	s, err := protocol.Decode[state](checkpoint)
	if err != nil {
		return err
	}
	for k, c := range p.chains {
		p.previous[k], err = protocol.DecodeSample(s.Previous[k], p.input)
		if err := errors.Join(err, c.Restore(s.Chains[k])); err != nil {
			return err
		}
	}
	s.Chains, s.Previous = [2][]byte{}, [2][]byte{}
	p.state = *s
	return nil
}
