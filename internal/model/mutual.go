package model

import (
	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/notice"
)

var mutual = &constraint{
	name:     "mutual",
	property: "a number of mutual partners",
	kinds:    []Kind{Directed},
	isKept:   sameMutualPartners,
	refusals: map[Kind]string{
		Undirected: "--keep-mutual needs a directed network: " +
			"leave it out, as every undirected edge stays mutual",
		TwoMode: noLoopsInTwoModes,
	},
	description:   "every node's in-degree, out-degree and number of mutual partners",
	caveats:       []notice.Notice{mutualMayMissGraphs.With()},
	releasedFlag:  "--keep-mutual",
	releasedModel: chain.KeepMutual,
}

var mutualMayMissGraphs = notice.Define("keep-mutual-may-miss-graphs", notice.Warning,
	"With --keep-mutual, graphs that only a long detour reaches may be missed on a large "+
		"network; no diagnostic here can rule that out.")

func sameMutualPartners(input, g *chain.Graph) bool {
	for u := range uint32(g.Nodes()) {
		if mutualPartners(g, u) != mutualPartners(input, u) {
			return false
		}
	}
	return true
}

func mutualPartners(g *chain.Graph, u uint32) (count int) {
	for _, v := range g.Out(u) {
		if g.Has(v, u) {
			count++
		}
	}
	return count
}
