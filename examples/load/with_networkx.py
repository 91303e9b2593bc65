"""Load a job's samples as NetworkX graphs.

    python3 with_networkx.py results
"""

import sys
from collections.abc import Iterator

import networkx

from ensemble import Ensemble


def graphs(ensemble: Ensemble) -> Iterator[networkx.Graph]:
    """Nodes are names. A row and a column may share a name, so two-mode nodes are (side, name)."""
    network = ensemble.network
    nodes = list(zip(network.sides, network.names)) or network.names
    for arcs in ensemble.samples():
        graph = networkx.Graph() if network.kind == "undirected" else networkx.DiGraph()
        graph.add_nodes_from(nodes)
        networkx.set_node_attributes(graph, dict(zip(nodes, network.sides)), "bipartite")
        graph.add_edges_from((nodes[u], nodes[v]) for u, v in arcs)
        yield graph


if __name__ == "__main__":
    for sample in graphs(Ensemble(sys.argv[1])):
        print(networkx.number_connected_components(sample.to_undirected()))
