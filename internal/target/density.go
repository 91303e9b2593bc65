package target

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/nullswarm/nullswarm/chain"
)

// A Density holds a network's degree correlations: how many nodes each degree
// class has, and how many arcs lead from each class to each other.
type Density struct {
	classes []class  // ascending by in, then out
	rows    [][]cell // the arcs from each class, ascending by target
}

// degrees holds the in- and out-degree that identify a class.
type degrees struct{ in, out uint32 }

func (d degrees) compare(other degrees) int {
	return cmp.Or(cmp.Compare(d.in, other.in), cmp.Compare(d.out, other.out))
}

// A class stands for all the nodes that have the same degrees.
type class struct {
	degrees
	nodes int
}

// A cell is a positive entry of a sparse row.
type cell struct {
	column int32
	value  float64
}

// Fit returns the degree correlations of g.
func Fit(g *chain.Graph) *Density {
	classes, classOf := classify(g, func(d degrees) degrees { return d })
	members := make([][]uint32, len(classes))
	for u, c := range classOf {
		members[c] = append(members[c], uint32(u))
	}
	d := &Density{classes: classes, rows: make([][]cell, len(classes))}
	sums := newRowBuilder(len(classes))
	for c, nodes := range members {
		for _, u := range nodes {
			for _, v := range g.Out(u) {
				sums.add(int32(classOf[v]), 1)
			}
		}
		d.rows[c] = sums.take()
	}
	return d
}

// classify groups g's nodes by key, which selects the degrees that matter. It returns the
// classes and the class of each node.
func classify(g *chain.Graph, key func(degrees) degrees) (classes []class, classOf []uint32) {
	keyOf := func(u uint32) degrees {
		return key(degrees{uint32(len(g.In(u))), uint32(len(g.Out(u)))})
	}
	sizes := map[degrees]int{}
	for u := range uint32(g.Nodes()) {
		sizes[keyOf(u)]++
	}
	classes, index := sortClasses(sizes)
	classOf = make([]uint32, g.Nodes())
	for u := range classOf {
		classOf[u] = uint32(index[keyOf(uint32(u))])
	}
	return classes, classOf
}

func sortClasses(sizes map[degrees]int) (classes []class, index map[degrees]int32) {
	index = make(map[degrees]int32, len(sizes))
	for c, key := range slices.SortedFunc(maps.Keys(sizes), degrees.compare) {
		classes = append(classes, class{key, sizes[key]})
		index[key] = int32(c)
	}
	return classes, index
}

// A rowBuilder builds sparse rows, one at a time, by summing positive values.
type rowBuilder struct {
	sums []float64
	used []int32
}

func newRowBuilder(columns int) *rowBuilder { return &rowBuilder{sums: make([]float64, columns)} }

func (b *rowBuilder) add(column int32, value float64) {
	if b.sums[column] == 0 {
		b.used = append(b.used, column)
	}
	b.sums[column] += value
}

// take returns the finished row and starts an empty one.
func (b *rowBuilder) take() []cell {
	slices.Sort(b.used)
	row := make([]cell, len(b.used))
	for i, column := range b.used {
		row[i] = cell{column, b.sums[column]}
		b.sums[column] = 0
	}
	b.used = b.used[:0]
	return row
}

// eachPair visits the pairs of classes that have arcs, in ascending order.
func (d *Density) eachPair(visit func(source, target degrees, arcs float64)) {
	for c, row := range d.rows {
		for _, e := range row {
			visit(d.classes[c].degrees, d.classes[e.column].degrees, e.value)
		}
	}
}

// meanDensity returns M/N², for M arcs and N nodes.
func (d *Density) meanDensity() float64 {
	nodes, arcs := 0.0, 0.0
	for _, c := range d.classes {
		nodes += float64(c.nodes)
	}
	d.eachPair(func(_, _ degrees, count float64) { arcs += count })
	return arcs / (nodes * nodes)
}

// Assortativities returns Pearson's correlation, over the arcs, of a degree of
// the source with a degree of the target: out_in, out_out, in_in and in_out.
// A correlation is NaN if either of its degrees is the same on all arcs.
func (d *Density) Assortativities() [4]float64 {
	return [4]float64{
		d.pearson(outDegree, inDegree), d.pearson(outDegree, outDegree),
		d.pearson(inDegree, inDegree), d.pearson(inDegree, outDegree),
	}
}

func inDegree(d degrees) uint32  { return d.in }
func outDegree(d degrees) uint32 { return d.out }

func (d *Density) pearson(ofSource, ofTarget func(degrees) uint32) float64 {
	var x, y moments
	products := 0.0
	d.eachPair(func(source, target degrees, arcs float64) {
		u, v := float64(ofSource(source)), float64(ofTarget(target))
		gap := u - x.mean
		x.add(u, arcs)
		y.add(v, arcs)
		products += float64(arcs * gap * (v - y.mean))
	})
	if x.squares == 0 || y.squares == 0 {
		return math.NaN()
	}
	return products / math.Sqrt(x.squares*y.squares)
}

// moments accumulates a weighted mean and a sum of squared deviations. If all values are
// equal, the sum is exactly 0.
type moments struct{ weight, mean, squares float64 }

func (m *moments) add(x, weight float64) {
	m.weight += weight
	gap := x - m.mean
	m.mean += float64(gap * (weight / m.weight))
	m.squares += float64(weight * gap * (x - m.mean))
}
