"""Print what one example loads, as the lines that load_test.go expects.

    python3 show.py TOOL RESULTS SAMPLES.tsv
"""

import io
import math
import struct
import sys

from ensemble import Ensemble

tool, results, table = sys.argv[1:]
assert isinstance(sys.stdout, io.TextIOWrapper)
sys.stdout.reconfigure(encoding="utf-8", newline="\n")


def show(*fields: str | int) -> None:
    print(*(str(field).encode().hex() for field in fields))


def show_graph(
    number: int, directed: bool, nodes: list[tuple[int, str]], arcs: list[tuple[str, str]]
) -> None:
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
    network = ensemble.network
    names = network.names
    show("digest", ensemble.digest)
    for number, arcs in enumerate(ensemble.samples()):
        nodes = list(zip(network.sides or [0] * len(names), names))
        named_arcs = [(names[u], names[v]) for u, v in arcs]
        show_graph(number, network.kind != "undirected", nodes, named_arcs)
    for number, draw in enumerate(ensemble.draws()):
        show_draw(number, draw)
elif tool == "networkx":
    import with_networkx

    for number, graph in enumerate(with_networkx.graphs(Ensemble(results))):
        name = {node: node if isinstance(node, str) else node[1] for node in graph}
        nodes = [(side, name[node]) for node, side in graph.nodes(data="bipartite", default=0)]
        show_graph(number, graph.is_directed(), nodes, [(name[u], name[v]) for u, v in graph.edges])
elif tool == "igraph":
    import with_igraph

    for number, graph in enumerate(with_igraph.graphs(Ensemble(results))):
        nodes = [(int(v.attributes().get("type", 0)), v["name"]) for v in graph.vs]
        named_arcs = [(e.source_vertex["name"], e.target_vertex["name"]) for e in graph.es]
        show_graph(number, graph.is_directed(), nodes, named_arcs)
elif tool == "pandas":
    from with_pandas import read_draws, read_samples

    for row in read_samples(table).itertuples(index=False):
        show("row", *row)
    draws = read_draws(f"{results}/draws.tsv").set_index("sample").drop(columns=["job", "chain"])
    for number, row in draws.iterrows():
        show_draw(number, row.to_dict())
