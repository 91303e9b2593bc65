package nullswarm_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/nullswarm/nullswarm"
	"github.com/nullswarm/nullswarm/network"
)

// sameTeam counts the arcs between nodes whose names start with the same letter.
func sameTeam(n *network.Network) (arcs float64) {
	for a := range n.Graph.All() {
		if n.Names[a.Source][0] == n.Names[a.Target][0] {
			arcs++
		}
	}
	return arcs
}

func Example() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	// Each of three teams passes a ball round its five members.
	var links []network.Link
	for _, team := range []string{"a", "b", "c"} {
		for i := range 5 {
			from, to := fmt.Sprint(team, i), fmt.Sprint(team, (i+1)%5)
			links = append(links, network.Link{Source: from, Target: to})
		}
	}
	passes, err := network.New(links, network.ReadOptions{})
	if err != nil {
		panic(err)
	}
	results, err := nullswarm.Run(context.Background(), nullswarm.Study{
		Dir:        filepath.Join(dir, "results"),
		Networks:   map[string]*network.Network{"passes": &passes.Network},
		Settings:   nullswarm.Settings{"samples": 999, "seed": 1},
		Statistics: map[string]nullswarm.Statistic{"same_team": sameTeam},
	})
	if err != nil {
		panic(err)
	}
	test := results.Jobs[0].Test("same_team")
	fmt.Printf("%v arcs within teams, against %.0f by chance; p = %v\n",
		test.Observed, test.Mean, test.P)
	// Output: 15 arcs within teams, against 4 by chance; p = 0.002
}

func ExampleOpen() {
	results, err := nullswarm.Open("cmd/nullswarm/testdata/format1/results")
	if err != nil {
		log.Fatal(err)
	}
	job := results.Jobs[0]
	for sample, err := range job.Graphs() {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println("sample", sample.Number, "has", sample.Edges(), "arcs")
		if sample.Number == 1 {
			break
		}
	}
	// Output:
	// sample 0 has 10 arcs
	// sample 1 has 10 arcs
}
