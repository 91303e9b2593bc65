package infer

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"slices"
)

// minTurns is the number of times that a statistic must rise, and also fall, from one draw to the
// next before it can be grouped with another. Two unrelated statistics share that many moves with
// a probability below 2^−20. Counting moves, and not draws, also rules out statistics that are
// rare, that only drift, or whose chain hardly moves.
const minTurns = 10

// A Series is a statistic's value in the input and its draws.
type Series struct {
	Observed float64
	Draws    []float64
}

// SameOrder returns the groups of two or more series that are strictly increasing or strictly
// decreasing functions of one another, over the input and all the draws. The members of a group
// therefore have the same two-sided p-value. Each group lists its indices in ascending order.
//
// All series must have the same number of draws. The time is linear in the number of values.
//
// An identity is known to link the series whose indices are in linked. Their agreement is no
// accident, however seldom they vary.
func SameOrder(series []Series, linked ...int) (groups [][]int) {
	var eligible []int
	for i, s := range series {
		if s.turnsOften() || slices.Contains(linked, i) {
			eligible = append(eligible, i)
		}
	}
	// The moves tell most series apart, and need no sorting.
	for _, alike := range groupBy(eligible, func(i int) []byte { return series[i].moves() }) {
		groups = append(groups, groupBy(alike, func(i int) []byte { return series[i].ranks() })...)
	}
	return groups
}

// groupBy returns the groups of two or more items that have the same key.
func groupBy(items []int, key func(int) []byte) (groups [][]int) {
	index := map[[sha256.Size]byte]int{}
	for _, item := range items {
		digest := sha256.Sum256(key(item))
		if _, ok := index[digest]; !ok {
			index[digest] = len(groups)
			groups = append(groups, nil)
		}
		groups[index[digest]] = append(groups[index[digest]], item)
	}
	return slices.DeleteFunc(groups, func(group []int) bool { return len(group) < 2 })
}

func (s Series) turnsOften() bool {
	draws := withoutNaN(s.Draws)
	rises, falls := 0, 0
	for i := 1; i < len(draws) && min(rises, falls) < minTurns; i++ {
		rises += indicator(draws[i] > draws[i-1])
		falls += indicator(draws[i] < draws[i-1])
	}
	return min(rises, falls) >= minTurns
}

// direction returns the sign of the first draw that differs from the observed value, relative to
// that value. Multiplied by their directions, the members of a group all rise together.
func (s Series) direction() float64 {
	for _, x := range s.Draws {
		switch {
		case x > s.Observed:
			return 1
		case x < s.Observed:
			return -1
		}
	}
	return 1
}

// moves encodes whether each draw lies above or below the value before it.
func (s Series) moves() []byte {
	direction := s.direction()
	moves := make([]byte, len(s.Draws))
	previous := direction * s.Observed
	for i, draw := range s.Draws {
		x := direction * draw
		moves[i] = byte(indicator(x > previous) + 2*indicator(x < previous))
		previous = x
	}
	return moves
}

// ranks encodes the rank of each value among the distinct values. NaN has the rank 0.
func (s Series) ranks() []byte {
	direction := s.direction()
	values := append(slices.Clone(s.Draws), s.Observed)
	for i := range values {
		values[i] *= direction
	}
	ranks := make([]byte, 8*len(values))
	rank, previous := uint64(0), math.NaN()
	for _, e := range sortDraws(values) {
		if math.IsNaN(e.value) {
			continue
		}
		rank += uint64(indicator(e.value != previous))
		previous = e.value
		binary.LittleEndian.PutUint64(ranks[8*e.index:], rank)
	}
	return ranks
}
