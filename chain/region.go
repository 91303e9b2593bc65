package chain

import (
	"cmp"
	"slices"
)

// Half of the steps of a stratum with up to this many links are excursions of its own.
const smallStratumLinks = 32

// A region is a few positions in Chain.arcs, to which an excursion may be confined. Between
// steps, they hold all the arcs of some sources that have certain ranks.
type region struct {
	slots
	ranks [][]int // for each position, the ranks that the region has of its source
}

// smallStrataAt returns the small strata in which u is a source or a target.
func (l *Layout) smallStrataAt(u uint32) []uint32 {
	return slices.DeleteFunc(l.layers.strataAt(u), func(stratum uint32) bool {
		return l.strata[stratum].Links > smallStratumLinks
	})
}

// smallestStrata returns, for each node, the smallest of its small strata, or −1 if it has none.
func (l *Layout) smallestStrata() []int32 {
	smallest := slices.Repeat([]int32{-1}, l.graph.Nodes())
	bySize := func(a, b uint32) int { return cmp.Compare(l.strata[a].Links, l.strata[b].Links) }
	for u := range smallest {
		if strata := l.smallStrataAt(uint32(u)); len(strata) > 0 {
			smallest[u] = int32(slices.MinFunc(strata, bySize))
		}
	}
	return smallest
}

// addRegions gives up to two regions to each small stratum. One is the stratum. The way
// between two graphs may need moves in several layers, or of arcs that their layer forces, so the
// other has more arcs of the stratum's nodes.
func (c *Chain) addRegions(t *strataTable) {
	l := c.stratified.layout
	around := make([]region, len(t.strata))
	for label := range c.labelling.rows {
		u := c.labelling.node[label]
		if c.stratified.smallestStratum[u] < 0 || l.layers.hasSharedWindow(u) {
			continue
		}
		positions, ranks := c.scarceRanks(label)
		for _, stratum := range l.smallStrataAt(u) {
			r := &around[stratum]
			r.positions = append(r.positions, positions...)
			r.ranks = append(r.ranks, slices.Repeat([][]int{ranks}, len(positions))...)
		}
	}
	for k := range t.strata {
		stratum, size := &t.strata[k], len(t.strata[k].positions)
		if l.strata[k].Links <= smallStratumLinks {
			ranks := slices.Repeat([][]int{{stratum.layer}}, size)
			stratum.regions = []region{{*stratum, ranks}}
		}
		if len(around[k].positions) > size {
			around[k].setThreshold()
			stratum.regions = append(stratum.regions, around[k])
		}
	}
}

// scarceRanks returns the ranks of which label u has few arcs, and the positions of those arcs.
// It leaves out rankInPart and rankForced.
func (c *Chain) scarceRanks(u uint32) (positions []uint32, ranks []int) {
	byRank := make([][]uint32, c.stratified.layout.layerCount()+otherRanks)
	for k, a := range c.row(u) {
		rank := c.rankOf(a)
		byRank[rank] = append(byRank[rank], c.first[u]+uint32(k))
	}
	for rank, own := range byRank[:c.stratified.layout.layerCount()+rankInPart] {
		if len(own) <= smallStratumLinks {
			positions, ranks = append(positions, own...), append(ranks, rank)
		}
	}
	return positions, ranks
}

// runExcursionWithin runs an excursion that swaps only the arcs of a region. It can be walked
// backwards only if the region's positions hold exactly its arcs at both ends, and if no move
// touches another position, as the third arc of a triangle might.
func (c *Chain) runExcursionWithin(r *region, draws int) bool {
	if r.shared && !c.holdsOnlyItsArcs(r) {
		return false
	}
	returned := c.runExcursionWith(draws, func() bool {
		return c.drawForExcursion(&r.slots) && c.move.size == 2
	})
	if returned && c.stratified.layersChanged && !c.holdsOnlyItsArcs(r) {
		c.undoExcursion()
		return false
	}
	return returned
}

func (c *Chain) holdsOnlyItsArcs(r *region) bool {
	for i, k := range r.positions {
		if !slices.Contains(r.ranks[i], c.rankOf(c.arcs[k])) {
			return false
		}
	}
	return true
}
