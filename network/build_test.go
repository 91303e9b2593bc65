package network

import (
	"reflect"
	"testing"

	"github.com/nullswarm/nullswarm/chain"
)

var testLinks = []Link{{"b", "a"}, {"a", "B"}, {"c", "c"}, {"a", "c"}, {"b", "a"}}

func TestNewEqualsReadingTheSameLinks(t *testing.T) {
	for _, o := range []ReadOptions{
		{}, {Reverse: true}, {Undirected: true}, {Bipartite: true}, {IgnoreCase: true},
		{Bipartite: true, Reverse: true},
	} {
		want, err := readString("links.tsv", "b\ta\na\tB\nc\tc\na\tc\nb\ta\n", o)
		if err != nil {
			t.Fatal(err)
		}
		got, err := New(testLinks, o)
		if err != nil || !reflect.DeepEqual(got.Network, want.Network) {
			t.Fatalf("%+v: got %+v, %v; want %+v", o, got, err, want)
		}
		if err := got.Check(); err != nil {
			t.Errorf("%+v: %v", o, err)
		}
	}
	for _, links := range [][]Link{nil, {{"a", ""}}} {
		if _, err := New(links, ReadOptions{}); err == nil {
			t.Errorf("the links %q were accepted", links)
		}
	}
}

func TestCheckFindsEachBrokenField(t *testing.T) {
	looped, err := chain.NewGraph(4, []chain.Arc{{Source: 1, Target: 1}})
	if err != nil {
		t.Fatal(err)
	}
	for name, spoil := range map[string]func(*Network){
		"no graph":             func(n *Network) { n.Graph = nil },
		"too few names":        func(n *Network) { n.Names = n.Names[1:] },
		"a repeated name":      func(n *Network) { n.Names[1] = n.Names[0] },
		"a loop beyond":        func(n *Network) { n.Loops = []uint32{4} },
		"a repeated loop":      func(n *Network) { n.Loops = []uint32{1, 1} },
		"a loop in the graph":  func(n *Network) { n.Graph = looped },
		"half an edge":         func(n *Network) { n.Directed = false },
		"too few sides":        func(n *Network) { n.Side, n.Loops = []uint8{0}, nil },
		"an arc within a side": func(n *Network) { n.Side, n.Loops = make([]uint8, 4), nil },
	} {
		made, err := New(testLinks, ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		spoil(&made.Network)
		if made.Check() == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}
