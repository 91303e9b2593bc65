package bus

import (
	"bytes"
	"slices"
	"testing"
)

func TestChunksDoNotDependOnTheParts(t *testing.T) {
	whole := make([]byte, 3*chunkSize+10)
	for i := range whole {
		whole[i] = byte(i % 251)
	}
	want := slices.Collect(slices.Chunk(slices.Clone(whole), chunkSize))
	for _, cuts := range [][]int{
		{}, {0, 0}, {1, 2, 3}, {chunkSize}, {chunkSize - 1, 2*chunkSize + 1}, {len(whole)},
	} {
		var parts [][]byte
		start := 0
		for _, end := range append(cuts, len(whole)) {
			parts, start = append(parts, whole[start:end]), end
		}
		if !slices.EqualFunc(slices.Collect(chunksOf(parts)), want, bytes.Equal) {
			t.Errorf("cuts at %v change the chunks", cuts)
		}
	}
}
