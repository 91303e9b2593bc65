"""Load a job's samples as python-igraph graphs.

    python3 with_igraph.py results
"""

import sys
from collections.abc import Iterator

import igraph

from ensemble import Ensemble


def graphs(ensemble: Ensemble) -> Iterator[igraph.Graph]:
    """Vertices have a `name`, and in a two-mode network a `type`, which is true for columns."""
    network = ensemble.network
    for arcs in ensemble.samples():
        graph = igraph.Graph(len(network.names), arcs, directed=network.kind != "undirected")
        graph.vs["name"] = network.names
        if network.sides:
            graph.vs["type"] = [bool(side) for side in network.sides]
        yield graph


if __name__ == "__main__":
    for sample in graphs(Ensemble(sys.argv[1])):
        print(len(sample.components(mode="weak")))
