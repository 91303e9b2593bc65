package worker

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/internal/stats"
	"github.com/nullswarm/nullswarm/protocol"
)

// An input is what all the chains of a job read, and none changes.
type input struct {
	network *protocol.Network
	table   *chain.Table // nil for the uniform target
	curves  *stats.Curves
}

func (in *input) options(job *protocol.Job, stream uint64) chain.Options {
	o := chain.Options{Kernel: job.Kernel, Model: job.Model, Seed: job.Seed, Label: job.Label, Stream: stream}
	if in.table != nil {
		o.Measure = in.table
	}
	return o
}

func (in *input) kind(job *protocol.Job) stats.Options {
	return stats.OptionsFor(in.network.Directed, in.network.Side, job.Model == chain.FreeLoops)
}

// An inputCache holds the inputs that are in use, and the last few that were.
type inputCache struct {
	mu      sync.Mutex
	entries []*cachedInput // the most recently used last
}

const idleInputs = 2

type inputKey struct {
	network, table string // digests
	named          bool
}

type cachedInput struct {
	key     inputKey
	users   int
	loading sync.Mutex
	input   *input
}

// get returns a job's input, and a function to call when done with it.
func (c *inputCache) get(ctx context.Context, conn *bus.Conn, job *protocol.Job) (*input, func(), error) {
	e := c.use(inputKey{job.Network.Digest, job.Table.Digest, len(job.Programs) > 0})
	e.loading.Lock()
	defer e.loading.Unlock()
	if e.input == nil {
		var err error
		if e.input, err = load(ctx, conn, job); err != nil {
			c.release(e)
			if errors.Is(err, bus.ErrDamaged) {
				err = setback{protocol.CauseInput, err}
			}
			return nil, nil, err
		}
	}
	return e.input, func() { c.release(e) }, nil
}

func (c *inputCache) use(key inputKey) *cachedInput {
	c.mu.Lock()
	defer c.mu.Unlock()
	e := &cachedInput{key: key}
	if i := slices.IndexFunc(c.entries, func(e *cachedInput) bool { return e.key == key }); i >= 0 {
		e = c.entries[i]
		c.entries = slices.Delete(c.entries, i, i+1)
	}
	e.users++
	c.entries = append(c.entries, e)
	return e
}

func (c *inputCache) release(e *cachedInput) {
	c.mu.Lock()
	defer c.mu.Unlock()
	e.users--
	for i, idle := len(c.entries)-1, 0; i >= 0; i-- {
		if c.entries[i].users > 0 {
			continue
		}
		if idle++; idle > idleInputs {
			c.entries = slices.Delete(c.entries, i, i+1)
		}
	}
}

func load(ctx context.Context, conn *bus.Conn, job *protocol.Job) (*input, error) {
	data, err := conn.Get(ctx, job.Network)
	if err != nil {
		return nil, err
	}
	in := new(input)
	if in.network, err = protocol.DecodeNetwork(data); err != nil {
		return nil, err
	}
	if len(job.Programs) == 0 {
		in.network.Names = nil // the collector would walk them at every cycle
	}
	in.curves = stats.NewCurves(in.network.Graph)
	if job.Table.Name == "" {
		return in, nil
	}
	if data, err = conn.Get(ctx, job.Table); err != nil {
		return nil, err
	}
	if in.table, err = protocol.DecodeTable(data); err != nil {
		return nil, err
	}
	return in, nil
}
