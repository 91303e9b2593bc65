package generate

import (
	"cmp"
	"container/heap"
	"fmt"
	"slices"

	"github.com/nullswarm/nullswarm/chain"
)

// FromDegrees returns a loop-free graph in which node u has in-degree in[u] and
// out-degree out[u]. If there is none, the error names the condition that fails.
//
// It follows Kleitman and Wang (1973): each node in turn sends its arcs to the
// nodes that still lack the most incoming arcs. That takes O((N+M) log N) time.
func FromDegrees(in, out []int) (*chain.Graph, error) {
	total, err := checkCounts(in, out)
	if err != nil {
		return nil, err
	}
	if err := checkInequalities(in, out); err != nil {
		return nil, err
	}

	q := newResidualHeap(in, out)
	arcs := make([]chain.Arc, 0, total)
	for u, degree := range out {
		if degree == 0 {
			continue
		}
		heap.Remove(q, int(q.position[u]))
		q.residuals[q.size].out = 0
		for range degree {
			heap.Pop(q)
			target := &q.residuals[q.size]
			target.in--
			arcs = append(arcs, chain.Arc{Source: uint32(u), Target: target.node})
		}
		for q.size < len(q.residuals) {
			heap.Push(q, nil)
		}
	}
	return chain.NewGraph(len(in), arcs)
}

// checkCounts tests the degrees one by one and their sums, and returns the sum.
func checkCounts(in, out []int) (int, error) {
	if len(in) != len(out) {
		return 0, fmt.Errorf("%d in-degrees and %d out-degrees: give one of each for every node",
			len(in), len(out))
	}
	var sumIn, sumOut int64
	for u := range in {
		if min(in[u], out[u]) < 0 {
			return 0, fmt.Errorf("node %d of the list has in-degree %d and out-degree %d: "+
				"a degree cannot be negative", u+1, in[u], out[u])
		}
		if max(in[u], out[u]) >= len(in) {
			return 0, fmt.Errorf("node %d of the list has in-degree %d and out-degree %d: "+
				"among %d nodes no degree can be above %d",
				u+1, in[u], out[u], len(in), len(in)-1)
		}
		sumIn += int64(in[u])
		sumOut += int64(out[u])
	}
	if sumIn != sumOut {
		return 0, fmt.Errorf("the in-degrees sum to %d and the out-degrees to %d: "+
			"the sums must be equal", sumIn, sumOut)
	}
	if sumIn > chain.MaxSize {
		return 0, fmt.Errorf("the degrees sum to %d arcs: a graph holds at most %d",
			sumIn, chain.MaxSize)
	}
	return int(sumIn), nil
}

// checkInequalities applies the Fulkerson–Chen–Anstee theorem: with the nodes
// in descending order of (out, in), a graph exists exactly when, for every k,
//
//	Σ(i≤k) out ≤ Σ(i≤k) min(in, k−1) + Σ(i>k) min(in, k)
func checkInequalities(in, out []int) error {
	nodes := newResiduals(in, out)
	slices.SortFunc(nodes, func(a, b residual) int {
		return cmp.Or(cmp.Compare(b.out, a.out), cmp.Compare(b.in, a.in))
	})

	// all counts the nodes by in-degree, and leading does the same for the first k nodes.
	all, leading := make([]int, len(nodes)), make([]int, len(nodes))
	for _, degree := range in {
		all[degree]++
	}
	sent, capacity := 0, 0                        // Σ(i≤k) out and Σ min(in, k)
	allAtLeastK, leadingAtLeastK := len(nodes), 0 // nodes with in ≥ k
	for i, node := range nodes {
		k := i + 1
		allAtLeastK -= all[k-1]
		leadingAtLeastK -= leading[k-1]
		if int(node.in) >= k {
			leading[node.in]++
			leadingAtLeastK++
		}
		sent += int(node.out)
		capacity += allAtLeastK
		if limit := capacity - leadingAtLeastK; sent > limit {
			return fmt.Errorf("no graph has these degrees: "+
				"the Fulkerson-Chen-Anstee inequality fails at k = %d: "+
				"the k largest out-degrees sum to %d, "+
				"but without loops or repeated arcs the in-degrees have room for %d; "+
				"spread the degrees over more nodes", k, sent, limit)
		}
	}
	return nil
}

// A residual holds the numbers of incoming and outgoing arcs that a node still lacks.
type residual struct{ in, out, node uint32 }

func newResiduals(in, out []int) []residual {
	residuals := make([]residual, len(in))
	for u := range residuals {
		residuals[u] = residual{uint32(in[u]), uint32(out[u]), uint32(u)}
	}
	return residuals
}

// A residualHeap is a heap of residuals[:size] with the largest (in, out) on top. Pop
// leaves the removed element at residuals[size], and Push puts that element back.
type residualHeap struct {
	residuals []residual
	position  []uint32 // the index of each node in residuals
	size      int
}

func newResidualHeap(in, out []int) *residualHeap {
	q := &residualHeap{
		residuals: newResiduals(in, out),
		position:  make([]uint32, len(in)),
		size:      len(in),
	}
	for u := range q.position {
		q.position[u] = uint32(u)
	}
	heap.Init(q)
	return q
}

func (q *residualHeap) Len() int { return q.size }
func (q *residualHeap) Push(any) { q.size++ }

func (q *residualHeap) Pop() any {
	q.size--
	return nil
}

func (q *residualHeap) Less(i, j int) bool {
	a, b := &q.residuals[i], &q.residuals[j]
	return a.in > b.in || a.in == b.in && a.out > b.out
}

func (q *residualHeap) Swap(i, j int) {
	q.residuals[i], q.residuals[j] = q.residuals[j], q.residuals[i]
	q.position[q.residuals[i].node], q.position[q.residuals[j].node] = uint32(i), uint32(j)
}
