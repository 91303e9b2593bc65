package generate

import (
	"cmp"
	"container/heap"
	"fmt"
	"slices"

	"github.com/nullswarm/nullswarm/chain"
)

// FromDegrees returns a loop-free graph in which node u has in[u] arcs in and
// out[u] arcs out. If there is none, the error names the condition that fails.
//
// It follows Kleitman and Wang (1973): each node in turn sends its arcs to the
// nodes that still lack the most. That takes O((N+M) log N) time.
func FromDegrees(in, out []int) (*chain.Graph, error) {
	total, err := checkCounts(in, out)
	if err != nil {
		return nil, err
	}
	if err := checkInequalities(in, out); err != nil {
		return nil, err
	}

	q := newQueue(in, out)
	arcs := make([]chain.Arc, 0, total)
	for u, degree := range out {
		if degree == 0 {
			continue
		}
		heap.Remove(q, int(q.place[u]))
		q.needs[q.size].out = 0
		for range degree {
			heap.Pop(q)
			target := &q.needs[q.size]
			target.in--
			arcs = append(arcs, chain.Arc{Source: uint32(u), Target: target.node})
		}
		for q.size < len(q.needs) {
			heap.Push(q, nil)
		}
	}
	return chain.NewGraph(len(in), arcs)
}

// checkCounts tests the degrees one by one and their sums, and returns the sum.
func checkCounts(in, out []int) (int, error) {
	if len(in) != len(out) {
		return 0, fmt.Errorf("%d in-degrees and %d out-degrees: give one of each for every node", len(in), len(out))
	}
	var sumIn, sumOut int64
	for u := range in {
		if min(in[u], out[u]) < 0 {
			return 0, fmt.Errorf("node %d of the list has in-degree %d and out-degree %d: a degree cannot be negative",
				u+1, in[u], out[u])
		}
		if max(in[u], out[u]) >= len(in) {
			return 0, fmt.Errorf("node %d of the list has in-degree %d and out-degree %d: among %d nodes no degree can be above %d",
				u+1, in[u], out[u], len(in), len(in)-1)
		}
		sumIn += int64(in[u])
		sumOut += int64(out[u])
	}
	if sumIn != sumOut {
		return 0, fmt.Errorf("the in-degrees sum to %d and the out-degrees to %d: the sums must be equal", sumIn, sumOut)
	}
	if sumIn > chain.MaxSize {
		return 0, fmt.Errorf("the degrees sum to %d arcs: a graph holds at most %d", sumIn, chain.MaxSize)
	}
	return int(sumIn), nil
}

// checkInequalities applies the Fulkerson–Chen–Anstee theorem: with the nodes
// in descending order of (out, in), a graph exists exactly when, for every k,
//
//	Σ(i≤k) out ≤ Σ(i≤k) min(in, k−1) + Σ(i>k) min(in, k)
func checkInequalities(in, out []int) error {
	nodes := needsOf(in, out)
	slices.SortFunc(nodes, func(a, b need) int { return cmp.Or(cmp.Compare(b.out, a.out), cmp.Compare(b.in, a.in)) })

	// Nodes by in-degree: all of them, and those among the first k.
	all, leading := make([]int, len(nodes)), make([]int, len(nodes))
	for _, degree := range in {
		all[degree]++
	}
	sent, capacity := 0, 0                  // Σ(i≤k) out and Σ min(in, k)
	allRoomy, leadingRoomy := len(nodes), 0 // nodes with in ≥ k
	for i, node := range nodes {
		k := i + 1
		allRoomy -= all[k-1]
		leadingRoomy -= leading[k-1]
		if int(node.in) >= k {
			leading[node.in]++
			leadingRoomy++
		}
		sent += int(node.out)
		capacity += allRoomy
		if room := capacity - leadingRoomy; sent > room {
			return fmt.Errorf("no graph has these degrees: the Fulkerson-Chen-Anstee inequality fails at k = %d: "+
				"the k largest out-degrees sum to %d, but without loops or repeated arcs the in-degrees have room for %d; "+
				"spread the degrees over more nodes", k, sent, room)
		}
	}
	return nil
}

// A need is the number of arcs that a node still lacks.
type need struct{ in, out, node uint32 }

func needsOf(in, out []int) []need {
	needs := make([]need, len(in))
	for u := range needs {
		needs[u] = need{uint32(in[u]), uint32(out[u]), uint32(u)}
	}
	return needs
}

// A queue is a heap of needs[:size] with the largest (in, out) on top. Pop
// leaves its need at needs[size], and Push takes that one back.
type queue struct {
	needs []need
	place []uint32 // of each node in needs
	size  int
}

func newQueue(in, out []int) *queue {
	q := &queue{needs: needsOf(in, out), place: make([]uint32, len(in)), size: len(in)}
	for u := range q.place {
		q.place[u] = uint32(u)
	}
	heap.Init(q)
	return q
}

func (q *queue) Len() int { return q.size }
func (q *queue) Push(any) { q.size++ }
func (q *queue) Pop() any { q.size--; return nil }

func (q *queue) Less(i, j int) bool {
	a, b := &q.needs[i], &q.needs[j]
	return a.in > b.in || a.in == b.in && a.out > b.out
}

func (q *queue) Swap(i, j int) {
	q.needs[i], q.needs[j] = q.needs[j], q.needs[i]
	q.place[q.needs[i].node], q.place[q.needs[j].node] = uint32(i), uint32(j)
}
