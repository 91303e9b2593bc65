package chain

import (
	"reflect"
	"testing"
)

func TestNewSortedGraph(t *testing.T) {
	got, err := NewSortedGraph([]uint32{0, 2, 2, 3}, []uint32{1, 2, 0})
	want := mustGraph(t, 3, []Arc{{2, 0}, {0, 2}, {0, 1}})
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v and %v, want %+v", got, err, want)
	}
	for fault, lists := range map[string][2][]uint32{
		"empty first":           {nil, nil},
		"first starts above 0":  {{1, 1}, {0}},
		"a target left over":    {{0, 1, 1}, {1, 0}},
		"decreasing first":      {{0, 3, 2}, {0, 1}},
		"a repeated arc":        {{0, 2, 2}, {1, 1}},
		"decreasing targets":    {{0, 2, 2}, {1, 0}},
		"a target out of range": {{0, 1, 1}, {2}},
	} {
		if _, err := NewSortedGraph(lists[0], lists[1]); err == nil {
			t.Errorf("%s was accepted", fault)
		}
	}
}
