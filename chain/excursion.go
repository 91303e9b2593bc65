package chain

import (
	"maps"
	"math/bits"
	"slices"
)

// This file has the excursions of a chain with strata. They take at most 12 draws on average.
// A small graph depends on them the most, and gets one in stepsPerExcursion steps. A sweep of a
// larger one has about excursionsPerSweep, until they are one in maxStepsPerExcursion.
const (
	excursionsPerSweep   = 8
	maxStepsPerExcursion = 128

	// A stratum of up to this many arcs gets excursions of its own.
	smallStratumArcs = 64
)

// excursionPeriod returns the number of steps for each excursion, which is a power of two.
func excursionPeriod(sweep int64) uint32 {
	period := uint64(1) << (bits.Len64(uint64(sweep)/excursionsPerSweep|1) - 1)
	return uint32(min(max(period, stepsPerExcursion), maxStepsPerExcursion))
}

// A region is a few small strata, to which an excursion may be confined.
type region struct {
	slots
	strata []uint32
}

// smallRegions returns a region for each small stratum, and one for each set of small strata that
// some source has, since the way between two graphs may need moves in several layers.
func (c *Chain) smallRegions(t *strataTable) (regions []region) {
	var sets [][]uint32
	for u := range c.start.Nodes() {
		var set []uint32
		for _, index := range c.stratified.layout.layers.layers {
			w := index.windows[u]
			if w.start < w.end && len(t.strata[w.stratum].positions) <= smallStratumArcs {
				set = append(set, w.stratum)
				sets = append(sets, []uint32{w.stratum}, slices.Clone(set))
			}
		}
	}
	slices.SortFunc(sets, slices.Compare)
	for _, set := range slices.CompactFunc(sets, slices.Equal) {
		positions := map[uint32]bool{}
		r := region{strata: set}
		for _, stratum := range set {
			r.shared = r.shared || t.strata[stratum].shared
			for _, k := range t.strata[stratum].positions {
				positions[k] = true
			}
		}
		r.positions = slices.Sorted(maps.Keys(positions))
		r.setThreshold()
		regions = append(regions, r)
	}
	return regions
}

// The kinds of excursion are equally likely. A small part or stratum would get too few draws if
// they followed the paces, and yet the way between two graphs may need moves in several parts.
const (
	acrossParts  = iota // each draw chooses a part, by pace
	withinPart          // all parts are equally likely
	withinRegion        // all regions are equally likely, if there are any
)

// runStratifiedExcursion is runExcursion for a chain with strata.
func (c *Chain) runStratifiedExcursion() bool {
	s := c.stratified
	s.generator.Seed(c.random.suffixBlock(c.drawn - 1))
	doublings := min(bits.LeadingZeros64(s.generator.Uint64())/2, maxDoublings)
	draws := minExcursionCap << doublings
	var returned bool
	switch s.below(withinRegion + oneIf(len(s.regions) > 0)) {
	case acrossParts:
		returned = c.runExcursionWith(draws, func() bool {
			return c.drawForExcursion(s.parts.choose(s.generator.Uint64()))
		})
	case withinPart:
		part := &s.parts.strata[s.below(len(s.parts.strata))]
		returned = c.runExcursionWith(draws, func() bool { return c.drawForExcursion(part) })
	case withinRegion:
		returned = c.runExcursionWithin(&s.regions[s.below(len(s.regions))], draws)
	}
	if returned && s.layersChanged {
		c.sortRowsOf(c.constrained.excursion...)
	}
	s.layersChanged = false
	return returned
}

// below returns a random number below n. Its probabilities are fixed, and very nearly equal.
func (s *stratifiedState) below(n int) int {
	number, _ := bits.Mul64(s.generator.Uint64(), uint64(n))
	return int(number)
}

// drawForExcursion draws a pair of arcs, and reports whether the plain hold chain accepts c.move.
func (c *Chain) drawForExcursion(from *slots) bool {
	random := &c.stratified.generator
	p := from.pair(random.Uint64())
	if !c.findAnyMove(p.i, p.j) {
		return false
	}
	return c.measure == nil || float64(random.Uint64()>>11)/(1<<53) < c.measure.ratio(&c.move)
}

// runExcursionWithin runs an excursion that swaps only the arcs of a region. It can be walked
// backwards only if the region's positions hold exactly its arcs at both ends, and if no move
// touches another position, as the third arc of a triangle might.
func (c *Chain) runExcursionWithin(r *region, draws int) bool {
	if r.shared && !c.holdsOnlyItsStrata(r) {
		return false
	}
	returned := c.runExcursionWith(draws, func() bool {
		return c.drawForExcursion(&r.slots) && c.move.size == 2
	})
	if returned && c.stratified.layersChanged && !c.holdsOnlyItsStrata(r) {
		c.undoExcursion()
		return false
	}
	return returned
}

func (c *Chain) holdsOnlyItsStrata(r *region) bool {
	for _, k := range r.positions {
		a := c.labelling.unlabel(c.arcs[k])
		stratum, movable := c.stratified.layout.layers.stratumOf(chainView{c}, a)
		if !movable || !slices.Contains(r.strata, stratum) {
			return false
		}
	}
	return true
}
