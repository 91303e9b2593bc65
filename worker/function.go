package worker

import (
	"fmt"
	"math"
	"runtime/debug"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/network"
)

// A function is a user's statistic that is written in Go.
type function struct {
	compute func(*network.Network) float64
	in      *input
}

func (f function) Measure(g *chain.Graph) (names []string, values []float64, err error) {
	sample, err := f.in.model.Sample(f.in.network, g)
	if err != nil {
		return nil, nil, err
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the function panicked: %v\n%s", cause, debug.Stack())
		}
	}()
	value := f.compute(sample)
	if math.IsNaN(value) || math.IsInf(value, 0) {
		value = math.NaN() // Every undefined draw has the same bits.
	}
	return []string{"value"}, []float64{value}, nil
}

func (function) Close() {}
