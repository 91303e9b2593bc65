package network_test

import (
	"fmt"
	"log"
	"os"

	"github.com/nullswarm/nullswarm/network"
)

func ExampleRead() {
	read, err := network.Read("../examples/split-flow.tsv", network.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(read.Names), "nodes and", read.Edges(), "arcs, read as", read.Format)
	// Output: 27 nodes and 50 arcs, read as edges
}

func ExampleNew() {
	visits := []network.Link{
		{Source: "bee", Target: "thyme"},
		{Source: "bee", Target: "sage"},
		{Source: "fly", Target: "sage"},
		{Source: "bee", Target: "sage"},
	}
	made, err := network.New(visits, network.ReadOptions{Bipartite: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(made.Notices[0])
	if err := network.Write(os.Stdout, "edges", &made.Network); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Dropped 1 repeated arc (line 4): an arc counts once.
	// source	target
	// bee	sage
	// bee	thyme
	// fly	sage
}
