package stats

import (
	"fmt"
	"slices"

	"github.com/nullswarm/nullswarm/chain"
)

// A Summand is a list of integers that each graph contributes to sums over an ensemble.
type Summand interface {
	Len() int
	// Add adds the integers of g to sums[:Len()].
	Add(g *chain.Graph, sums []int64)
}

// An Accumulator sums a Summand over samples. The sums are integers, so they are the same
// to the bit in whatever order and in whatever groups the samples are added. The zero value
// holds no samples, and can do all but Add.
type Accumulator struct {
	summand Summand
	sums    []int64 // nil while there are no samples
}

// NewAccumulator returns an accumulator without samples.
func NewAccumulator(s Summand) *Accumulator { return &Accumulator{summand: s} }

// Add adds a sample.
func (a *Accumulator) Add(g *chain.Graph) {
	if a.sums == nil {
		a.sums = make([]int64, a.summand.Len())
	}
	a.summand.Add(g, a.sums)
}

// Merge adds the samples that another accumulator has saved. After an error a is unchanged.
func (a *Accumulator) Merge(saved []int64) error {
	if len(saved) == 0 {
		return nil
	}
	want := len(a.sums)
	if a.summand != nil {
		want = a.summand.Len()
	}
	if want > 0 && len(saved) != want {
		return fmt.Errorf("%d sums cannot be added to %d", len(saved), want)
	}
	if a.sums == nil {
		a.sums = make([]int64, len(saved))
	}
	for k, sum := range saved {
		a.sums[k] += sum
	}
	return nil
}

// Save returns a copy of the sums, or nil if there are no samples.
func (a *Accumulator) Save() []int64 { return slices.Clone(a.sums) }

// Restore replaces the samples with those that were saved. Nil stands for none.
func (a *Accumulator) Restore(saved []int64) error {
	a.sums = nil
	return a.Merge(saved)
}
