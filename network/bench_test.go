package network

import (
	"fmt"
	"io"
	"math/rand/v2"
	"testing"
)

// randomEdgeList writes a file with one node for every ten rows, and returns its path. The rows
// are in random order, which is the worst case for caches.
func randomEdgeList(b *testing.B, rows int, prefix string) string {
	random := rand.New(rand.NewPCG(1, 2))
	content := make([]byte, 0, rows*2*(len(prefix)+8))
	for range rows {
		source := random.IntN(rows / 10)
		target := random.IntN(rows / 10)
		content = fmt.Appendf(content, "%s%d\t%s%d\n", prefix, source, prefix, target)
	}
	return writeFile(b, "edges.tsv", content)
}

func BenchmarkRead(b *testing.B) {
	for _, prefix := range []string{"", "ENSG00000", "example.org/page/"} {
		for _, rows := range []int{1e6, 1e7} {
			b.Run(fmt.Sprintf("names=%sN/rows=%d", prefix, rows), func(b *testing.B) {
				path := randomEdgeList(b, rows, prefix)
				for b.Loop() {
					if _, err := Read(path, ReadOptions{}); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows), "ns/row")
			})
		}
	}
}

func BenchmarkLongTable(b *testing.B) {
	r, err := Read(randomEdgeList(b, 1e5, ""), ReadOptions{})
	if err != nil {
		b.Fatal(err)
	}
	long := NewLongTable(io.Discard, "edges", r.Names)
	for b.Loop() {
		if err := long.Write(123, &r.Network); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*r.Graph.Arcs()), "ns/row")
}
