package pilot

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/stats"
	"github.com/nullswarm/nullswarm/protocol"
)

// Products are wrapped in float64() throughout, so that no processor fuses them
// with a sum and decides otherwise.
const (
	forgotten     = 0.97 // own distance over cross distance, at least
	hopeless      = 0.9  // below this ratio a round ends early
	plateauRounds = 2    // doublings over which the cross distance must be level
	levelGrowth   = 0.02 // the growth that still counts as level
	fewestMoves   = 10   // accepted per lag
	glance        = 4    // windows: no round has fewer, and that of a stuck chain no more
	mostWindows   = 64
	shortestLag   = 32 // steps

	// A chain under a target that accepts less often than stuckRate, and has
	// reached less than stuckShare of the arcs, is frozen however level it looks.
	stuckRate  = 0.002
	stuckShare = 0.25

	costlyArcs = 2 << 20 // above this, only statistics that take linear time are watched
)

// rules follow from the graph and the chain's options.
type rules struct {
	movable              float64 // arcs, or absent arcs if they are fewer
	weighted             bool
	firstLag, longestLag int64
	// A round has at least fewest windows, and a promising one has most. Small
	// graphs need many, as their distances are noisy.
	fewest, most int
	burnInLags   int64
	watched      []string
}

func newRules(g *chain.Graph, o chain.Options, kind stats.Kind) rules {
	var sources, targets, both int64
	for u := range uint32(g.Nodes()) {
		sends, receives := min(len(g.Out(u)), 1), min(len(g.In(u)), 1)
		sources, targets, both = sources+int64(sends), targets+int64(receives), both+int64(sends*receives)
	}
	if o.Model == chain.FreeLoops {
		both = 0
	}
	arcs := int64(max(g.Arcs(), 1))
	movable := max(min(arcs, sources*targets-both-arcs), 1)
	r := rules{
		movable:    float64(movable),
		weighted:   o.Measure != nil,
		firstLag:   max(movable/2, shortestLag),
		longestLag: max(512*arcs, 1<<20),
		fewest:     int(min(max(4096/movable, glance), mostWindows)),
		most:       int(min(max(1<<19/arcs, glance), mostWindows)),
	}
	if r.firstLag > shortestLag && arcs <= costlyArcs && o.Kernel != chain.Hold && tight(g, o) {
		r.firstLag, r.fewest = shortestLag, mostWindows
	}
	r.most = max(r.most, r.fewest)
	r.burnInLags = int64(min(r.most, 8))
	linear := map[stats.Kind][]string{stats.Directed: {"reciprocity"}}
	costly := map[stats.Kind][]string{
		stats.Directed:   {"triad_030T", "triad_030C", "bifans"},
		stats.Undirected: {"triangles", "four_cycles"},
		stats.Bipartite:  {"c_score"},
	}
	if r.watched = slices.Concat(linear[kind], []string{"assortativity"}); arcs <= costlyArcs {
		r.watched = append(r.watched, costly[kind]...)
	}
	return r
}

// tight reports whether few draws name a move. A step that must find one is then
// slow, and far less than a sweep of them may be enough.
func tight(g *chain.Graph, o chain.Options) bool {
	const draws, drawsPerMove = 1 << 14, 32
	probe, err := chain.New(g, chain.Options{Kernel: chain.Hold, Model: o.Model, Seed: o.Seed, Label: o.Label, Stream: FirstStream})
	// The pilot's own chains have the same graph and model, and report any error.
	return err == nil && probe.Run(context.Background(), draws) == nil && probe.Accepted() < draws/drawsPerMove
}

type summary struct {
	protocol.Round
	gapError float64 // standard error of Cross − Own
}

func summarise(windows []window, lag int64) summary {
	s := summary{Round: protocol.Round{Lag: lag}}
	s.Own, _ = mean(windows, func(w *window) float64 { return w.Own })
	s.Cross, s.Error = mean(windows, func(w *window) float64 { return w.Cross })
	s.Accepted, _ = mean(windows, func(w *window) float64 { return w.Accepted })
	_, s.gapError = mean(windows, func(w *window) float64 { return w.Cross - w.Own })
	return s
}

func mean(windows []window, value func(*window) float64) (mean, standardError float64) {
	n, squares := float64(len(windows)), 0.0
	for i := range windows {
		mean += value(&windows[i]) / n
	}
	for i := range windows {
		gap := value(&windows[i]) - mean
		squares += float64(gap * gap)
	}
	return mean, math.Sqrt(squares / n / (n - 1))
}

// wantsWindow reports whether a round needs another window.
func (r *rules) wantsWindow(rounds []protocol.Round, windows []window, lag int64) bool {
	if len(windows) == glance && r.stuck(summarise(windows, lag)) {
		return false
	}
	if len(windows) != r.fewest {
		return len(windows) < r.most
	}
	return r.fewest < r.most && r.distanceDoubt(rounds, summarise(windows, lag), hopeless, 2*levelGrowth) == ""
}

// doubt says why a round's lag is too short, or is empty.
func (r *rules) doubt(rounds []protocol.Round, windows []window, lag int64) string {
	if doubt := r.distanceDoubt(rounds, summarise(windows, lag), forgotten, levelGrowth); doubt != "" {
		return doubt
	}
	// The allowance for noise is capped, so that even four windows show a steady drift.
	limit := min(0.15+2.5/math.Sqrt(float64(2*len(windows))), 0.8)
	for k, name := range r.watched {
		if rho := autocorrelation(windows, k); rho > limit {
			return fmt.Sprintf("%s still had an autocorrelation of %.2f", name, rho)
		}
	}
	return ""
}

func (r *rules) stuck(s summary) bool {
	return s.Accepted < fewestMoves || s.Cross == 0 || r.weighted && s.Accepted < stuckRate*float64(s.Lag) && s.Cross < stuckShare*r.movable
}

func (r *rules) distanceDoubt(rounds []protocol.Round, s summary, ratio, growth float64) string {
	switch {
	case s.Cross == 0 && s.Accepted >= fewestMoves:
		return "two chains were at the same graph each time, so the chain may be periodic"
	case r.stuck(s):
		return fmt.Sprintf("the chain barely moves (%.2g%% of its steps were accepted, and two chains differed in %.0f arcs)", 100*s.Accepted/float64(s.Lag), s.Cross)
	case s.Own+float64(2*s.gapError) < ratio*s.Cross:
		return fmt.Sprintf("a chain was only %.0f%% as far from its own past as from another chain", 100*s.Own/s.Cross)
	case len(rounds) < plateauRounds:
		return "too few lags were tried"
	}
	earlier := rounds[len(rounds)-plateauRounds]
	// A trend within a round would pass for noise, so no more is allowed for
	// than a count of this size can have.
	noise := min(math.Sqrt(float64(s.Error*s.Error)+float64(earlier.Error*earlier.Error)), math.Sqrt(s.Cross/float64(r.fewest)))
	if s.Cross-earlier.Cross > float64(growth*s.Cross)+float64(2.5*noise) {
		return fmt.Sprintf("two chains were still drawing apart (from %.0f to %.0f arcs over two doublings)", earlier.Cross, s.Cross)
	}
	return ""
}

// autocorrelation returns the correlation of a statistic with its value one
// window later, over both chains. It is NaN if the statistic does not vary.
func autocorrelation(windows []window, statistic int) float64 {
	var n, sumX, sumY, sumXX, sumYY, sumXY float64
	origin := windows[0].Draws[0][statistic]
	for i := 1; i < len(windows); i++ {
		for k := range 2 {
			x, y := windows[i-1].Draws[k][statistic]-origin, windows[i].Draws[k][statistic]-origin
			n, sumX, sumY = n+1, sumX+x, sumY+y
			sumXX, sumYY, sumXY = sumXX+float64(x*x), sumYY+float64(y*y), sumXY+float64(x*y)
		}
	}
	return (sumXY - sumX*sumY/n) / math.Sqrt((sumXX-sumX*sumX/n)*(sumYY-sumY*sumY/n))
}
