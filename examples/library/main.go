// Command library tests a network for arcs between nodes whose names start alike.
package main

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/nullswarm/nullswarm"
	"github.com/nullswarm/nullswarm/network"
)

func sameInitial(n *network.Network) (arcs float64) {
	for a := range n.Graph.All() {
		if n.Names[a.Source][0] == n.Names[a.Target][0] {
			arcs++
		}
	}
	return arcs
}

func main() {
	results, err := nullswarm.Run(context.Background(), nullswarm.Study{
		Dir: "results", Files: os.Args[1:], Settings: nullswarm.Settings{"seed": 1},
		Statistics: map[string]nullswarm.Statistic{"same_initial": sameInitial},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("p =", results.Jobs[0].Test("same_initial").P)
}
