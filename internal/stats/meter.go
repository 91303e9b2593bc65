package stats

import (
	"math"
	"strconv"

	"github.com/nullswarm/nullswarm/chain"
)

// A Column describes one number that a Meter gives for each graph.
type Column struct {
	Name, Title string
	// Base is a decimal integer to add to Observed and to every draw, or "" for
	// none. Only a count that could pass 2^53 has one, the input's own count.
	Base       string
	Observed   float64 // the input's draw; NaN when undefined
	Undefined  string  // the reason, when Observed is NaN
	Count      bool    // whole numbers
	Diagnostic bool    // describes the chain, and is never a hypothesis
}

// A column has either count and limit, or ratio.
type column struct {
	Column // Undefined is the reason to give if ratio returns NaN

	count func(*Meter) int64                // modulo 2^64
	limit func(nodes, arcs float64) float64 // no count exceeds it
	whole func(m *Meter) string             // the count in full, where it may have wrapped
	ratio func(*Meter) float64

	wide bool  // the limit passes 2^53
	base int64 // if wide, the input's count
}

func atMostArcs(_, arcs float64) float64     { return arcs }
func atMostArcPairs(_, arcs float64) float64 { return arcs * arcs / 2 }

// A Meter measures graphs with the degrees of its input. It is not safe for
// concurrent use.
type Meter struct {
	input   *chain.Graph
	options Options
	shape   shape
	columns []column
	unbased bool // some wide column lacks its base

	g       *chain.Graph // the graph being measured
	counter chain.Counter
	marks   marks

	// Work that several columns share, done at most once per graph.
	moves    memo[chain.Mobility]
	dyads    memo[dyadCounts]
	census   memo[census]
	products memo[degreeProducts]

	// Made when first needed.
	roles      *roles
	moments    *moments
	nesting    *nesting
	words      []uint64
	components components
	perron     perron
}

type memo[T any] struct {
	value T
	valid bool
}

func (c *memo[T]) get(compute func() T) *T {
	if !c.valid {
		c.value, c.valid = compute(), true
	}
	return &c.value
}

// NewMeter returns a Meter for the statistics that Resolve named, whose columns
// come in canonical order. It does not measure the input.
func NewMeter(input *chain.Graph, o Options, names []string) (*Meter, error) {
	chosen, err := choose(o, names)
	if err != nil {
		return nil, err
	}
	m := &Meter{input: input, options: o}
	if o.Kind == Bipartite {
		if m.shape, err = shapeOf(input, o.Side); err != nil {
			return nil, err
		}
	}
	for _, s := range chosen {
		for _, c := range s.columns(m) {
			c.Count = c.count != nil
			c.wide = c.Count && c.limit(float64(input.Nodes()), float64(input.Arcs())) > 1<<53
			m.unbased = m.unbased || c.wide
			m.columns = append(m.columns, c)
		}
	}
	return m, nil
}

// Width returns the number of columns.
func (m *Meter) Width() int { return len(m.columns) }

// Columns measures the input and describes the columns.
func (m *Meter) Columns() []Column {
	observed := make([]float64, m.Width())
	m.Measure(m.input, observed)
	columns := make([]Column, m.Width())
	for i, c := range m.columns {
		c.Observed = observed[i]
		if !math.IsNaN(c.Observed) {
			c.Undefined = ""
		}
		columns[i] = c.Column
	}
	return columns
}

// Measure sets dst[:Width()] to the draws of g, which must have the input's
// degrees. An undefined draw is NaN. If a column has a Base, the first call
// counts that column on the input too.
func (m *Meter) Measure(g *chain.Graph, dst []float64) {
	if m.unbased {
		m.setBases()
	}
	m.reset(g)
	for i := range m.columns {
		if c := &m.columns[i]; c.Count {
			dst[i] = float64(c.count(m) - c.base)
		} else {
			dst[i] = c.ratio(m)
		}
	}
}

func (m *Meter) reset(g *chain.Graph) {
	if m.g == nil {
		m.marks.stamps = make([]uint32, g.Nodes())
	}
	m.g = g
	m.counter.Reset(g)
	m.moves.valid, m.dyads.valid, m.census.valid, m.products.valid = false, false, false, false
}

func (m *Meter) setBases() {
	m.reset(m.input)
	for i := range m.columns {
		c := &m.columns[i]
		if !c.wide {
			continue
		}
		c.base = c.count(m)
		c.Base = strconv.FormatInt(c.base, 10)
		if c.whole != nil {
			c.Base = c.whole(m)
		}
	}
	m.unbased = false
}

// roles lists the nodes that have out-arcs, in-arcs, and both.
type roles struct{ sources, targets, relays []uint32 }

func (m *Meter) nodeRoles() *roles {
	if m.roles != nil {
		return m.roles
	}
	r := new(roles)
	for u := range uint32(m.input.Nodes()) {
		source, target := len(m.input.Out(u)) > 0, len(m.input.In(u)) > 0
		if source {
			r.sources = append(r.sources, u)
		}
		if target {
			r.targets = append(r.targets, u)
		}
		if source && target {
			r.relays = append(r.relays, u)
		}
	}
	m.roles = r
	return r
}

// quotient returns NaN, always the same one, in place of dividing by zero.
func quotient(numerator, denominator int64) float64 {
	if denominator == 0 {
		return math.NaN()
	}
	return float64(numerator) / float64(denominator)
}

func pairs(n int64) int64 { return n * (n - 1) / 2 }
