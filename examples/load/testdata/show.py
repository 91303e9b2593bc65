"""Print what one example loads, as the lines that load_test.go expects.

    python3 show.py TOOL RESULTS SAMPLES.tsv
"""

import math
import struct
import sys

from ensemble import Ensemble

tool, results, table = sys.argv[1:]
sys.stdout.reconfigure(encoding="utf-8", newline="\n")


def show(*fields: str | int) -> None:
    print(*(str(field).encode().hex() for field in fields))


def show_graph(number: int, directed: bool, nodes: list[tuple[int, str]], arcs: list[tuple[str, str]]) -> None:
    show("graph", number, "directed" if directed else "undirected")
    for side, name in nodes:
        show("node", number, side, name)
    for arc in arcs:
        show("arc", number, *(arc if directed else sorted(arc)))


def show_draw(number: int, draw: dict[str, float]) -> None:
    for name, value in draw.items():
        show("draw", number, name, "NA" if math.isnan(value) else struct.pack(">d", value).hex())


if tool == "ensemble":
    ensemble = Ensemble(results)
    network, names = ensemble.network, ensemble.network.names
    show("digest", ensemble.digest)
    for number, arcs in enumerate(ensemble.samples()):
        nodes = list(zip(network.sides or [0] * len(names), names))
        show_graph(number, network.kind != "undirected", nodes, [(names[u], names[v]) for u, v in arcs])
    for number, draw in enumerate(ensemble.draws()):
        show_draw(number, draw)
elif tool == "networkx":
    from with_networkx import graphs

    for number, graph in enumerate(graphs(Ensemble(results))):
        name = {node: node if isinstance(node, str) else node[1] for node in graph}
        nodes = [(side, name[node]) for node, side in graph.nodes(data="bipartite", default=0)]
        show_graph(number, graph.is_directed(), nodes, [(name[u], name[v]) for u, v in graph.edges])
elif tool == "igraph":
    from with_igraph import graphs

    for number, graph in enumerate(graphs(Ensemble(results))):
        nodes = [(int(v.attributes().get("type", 0)), v["name"]) for v in graph.vs]
        show_graph(number, graph.is_directed(), nodes, [(e.source_vertex["name"], e.target_vertex["name"]) for e in graph.es])
elif tool == "pandas":
    from with_pandas import read_draws, read_samples

    for row in read_samples(table).itertuples(index=False):
        show("row", *row)
    for number, draw in read_draws(f"{results}/draws.tsv").set_index("sample").drop(columns=["job", "chain"]).iterrows():
        show_draw(number, draw.to_dict())
