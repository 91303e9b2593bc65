package netfile

import (
	"fmt"
	"iter"
	"math"
	"strconv"
	"strings"

	"github.com/nullswarm/nullswarm/internal/netfile/text"
)

const (
	maxLinks   = 1_000_000_000
	maxNodes   = 200_000_000
	maxName    = 4096
	maxNesting = 100
)

// A draft is a network as a file states it: nodes in any order, links
// with repeats and self-loops. Every reader fills one, and finish makes it a Network.
type draft struct {
	Options
	nodes       []node
	arcs, edges links // directed and undirected
	twoMode     bool  // the nodes' sides count, and every arc goes from side 0 to side 1
	undirected  bool  // what a file with no links declares itself to be
	weights     text.Tally
	zeros       text.Tally // links of weight zero
	notices     []string

	names [2]*interner // by side
	ids   [2][]uint32  // in a two-mode draft, the node of each interned name
}

type node struct {
	name string
	line uint32
	side uint8
}

type link struct{ source, target, line uint32 }

// links grows by blocks, so that a long list is never copied.
type links struct {
	blocks [][]link
	len    int
}

func (l *links) add(k link) {
	last := len(l.blocks) - 1
	if last < 0 || len(l.blocks[last]) == cap(l.blocks[last]) {
		l.blocks = append(l.blocks, make([]link, 0, min(l.len+64, 1<<18)))
		last++
	}
	l.blocks[last] = append(l.blocks[last], k)
	l.len++
}

func (l *links) all() iter.Seq[*link] {
	return func(yield func(*link) bool) {
		for _, block := range l.blocks {
			for i := range block {
				if !yield(&block[i]) {
					return
				}
			}
		}
	}
}

func newDraft(o Options) *draft {
	return &draft{Options: o, names: [2]*interner{newInterner(), newInterner()}}
}

func lineNumber(line int) uint32 { return uint32(min(int64(line), math.MaxUint32)) }

// add returns a new node.
func (d *draft) add(name string, side uint8, line int) uint32 {
	d.nodes = append(d.nodes, node{name, lineNumber(line), side})
	return uint32(len(d.nodes) - 1)
}

// node returns the node that the file calls by this name, adding it if it is
// new. A reader uses either node or add, and sets twoMode before its first call.
func (d *draft) node(name []byte, side uint8, line int) uint32 {
	id, fresh := d.interner(side).intern(name)
	if !d.twoMode {
		if fresh {
			d.add(string(name), 0, line)
		}
		return id
	}
	if fresh {
		d.ids[side] = append(d.ids[side], d.add(string(name), side, line))
	}
	return d.ids[side][id]
}

func (d *draft) interner(side uint8) *interner {
	if !d.twoMode {
		side = 0
	}
	return d.names[side]
}

// link adds an arc, or an undirected edge.
func (d *draft) link(source, target uint32, directed bool, line int) error {
	if directed {
		d.arcs.add(link{source, target, lineNumber(line)})
	} else {
		d.edges.add(link{source, target, lineNumber(line)})
	}
	if d.arcs.len+d.edges.len > maxLinks || len(d.nodes) > maxNodes {
		return text.Errorf(line, "the network has more than %d arcs or %d nodes: study a part of it", maxLinks, maxNodes)
	}
	return nil
}

// weigh records the weight of a link, which the network will not keep.
func (d *draft) weigh(weight float64, line int) {
	if weight != 1 {
		d.weights.Add(line)
	}
	if weight == 0 {
		d.zeros.Add(line)
	}
}

// weighText is weigh for a value that need not be a number.
func (d *draft) weighText(value string, line int) {
	weight, err := strconv.ParseFloat(strings.TrimSpace(value), 64)
	if err != nil {
		weight = -1
	}
	d.weigh(weight, line)
}

func (d *draft) notef(format string, args ...any) {
	d.notices = append(d.notices, fmt.Sprintf(format, args...))
}

// note adds a notice unless the tally is empty. The first verb of format takes the tally.
func (d *draft) note(t text.Tally, noun, format string, args ...any) {
	if t.Count > 0 {
		d.notef(format, append([]any{t.Of(noun)}, args...)...)
	}
}
