package infer

import (
	"math"
	"testing"
)

func TestHubMemory(t *testing.T) {
	wantNear(t, "mixed", HubMemory(400, 399), 0, 0)
	wantNear(t, "half mixed", HubMemory(200, 300), 0.5, 0)
	wantNear(t, "hardly moved", HubMemory(2, 4.5), 1, 0)
	wantNear(t, "never moved", HubMemory(0, 0), 1, 0)
}

func TestHubError(t *testing.T) {
	wantNear(t, "no memory", HubError(0.1, 0.9, 0), 0, 0)
	// With full memory, the p-value of an input at the median is uniform.
	wantNear(t, "full memory", HubError(0.5, 0.5, 1), math.Sqrt(1.0/12), 0.001)
	// With little memory, the error is that times twice the normal density at the tail's edge.
	wantNear(t, "little memory", HubError(0.975, 0.025, 0.01), 0.02*0.05845, 1e-5)
	wantNear(t, "a constant", HubError(1, 1, 1), 0, 0)
}
