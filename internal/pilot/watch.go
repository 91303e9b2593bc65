package pilot

import (
	"slices"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/protocol"
)

const (
	// A round fails once an unmoved arc has frozenBits of evidence. An arc is suspect while it
	// gains suspectBits in each window, after the windowsBeforeEvidence that a watch needs.
	frozenBits            = 16
	suspectBits           = 0.25
	windowsBeforeEvidence = 1

	// A slow arc may pass a round by luck. So if a round has failed for that reason alone, the
	// lengths are this many times those of the round that passes.
	bottleneckMargin = 4
)

// An arcWatch looks for unmoved arcs in one chain. The zero value does nothing.
type arcWatch struct {
	first   *chain.Graph
	watch   *chain.Watch
	windows int // that it has seen
}

// A watchState is an arcWatch in a checkpoint.
type watchState struct {
	First   []byte `msgpack:"first"`
	Watch   []byte `msgpack:"watch"`
	Windows int    `msgpack:"windows"`
}

// start begins to watch the arcs of a chain's current graph.
func (w *arcWatch) start(layout *chain.Layout, c *chain.Sampler) {
	w.first = c.Graph(w.first)
	w.watch, w.windows = layout.NewWatch(w.first), 0
}

// observe shows chain k's graph to its watch, and reports whether an arc has stayed in place for
// too long, or may yet. If neither holds, the watch starts again, for another chance to see one.
func (p *Pilot) observe(k int) (frozen, suspect bool) {
	w := &p.watches[k]
	if w.watch == nil {
		return false, false
	}
	w.watch.Observe(p.previous[k])
	w.windows++
	if w.windows <= windowsBeforeEvidence {
		return false, false
	}
	unmoved := slices.DeleteFunc(w.watch.Unmoved(), func(u chain.Unmoved) bool { return u.Ended })
	if len(unmoved) > 0 {
		frozen = unmoved[0].Bits >= frozenBits
		suspect = unmoved[0].Bits >= suspectBits*float64(w.windows-windowsBeforeEvidence)
	}
	if suspect {
		return frozen, true
	}
	windowsLeft := p.rules.fullWindows - len(p.state.Windows) - 1 // after this one
	if windowsLeft > windowsBeforeEvidence {
		w.start(p.layout, p.chains[k])
	} else {
		w.watch = nil
	}
	return frozen, false
}

func (w *arcWatch) save() watchState {
	if w.watch == nil {
		return watchState{}
	}
	return watchState{protocol.AppendSample(nil, w.first), w.watch.Checkpoint(nil), w.windows}
}

func (w *arcWatch) restore(s watchState, layout *chain.Layout, input *chain.Graph) (err error) {
	if len(s.Watch) == 0 {
		return nil
	}
	w.first, err = protocol.DecodeSample(s.First, input)
	if err != nil {
		return err
	}
	w.watch, w.windows = layout.NewWatch(w.first), s.Windows
	return w.watch.Restore(s.Watch)
}
