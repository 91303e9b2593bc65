"""Print, as JSON, the graphs that igraph and NetworkX find in the given files."""

import json
import sys
from collections.abc import Iterable
from pathlib import Path

import igraph
import networkx
import pandas


def table(path: Path) -> pandas.DataFrame:
    return pandas.read_csv(path, sep="\t", dtype=str, keep_default_na=False)


def describe(tool: str, path: Path, directed: bool, nodes: Iterable[str],
             links: Iterable[tuple[str, str]]) -> dict[str, object]:
    arcs = list(links)
    if not directed:
        arcs += [(v, u) for u, v in arcs if u != v]
    return {
        "Tool": tool,
        "Path": str(path),
        "Directed": directed,
        "Nodes": sorted(nodes),
        "Arcs": sorted(arcs),
    }


def with_igraph(path: Path) -> dict[str, object]:
    if path.suffix == ".edges":
        graph = igraph.Graph.DataFrame(table(path), use_vids=False)
    else:
        graph = igraph.read(str(path), format=path.suffix[1:])
    names = graph.vs[next(key for key in ("name", "label", "id") if key in graph.vs.attributes())]
    links = ((names[u], names[v]) for u, v in graph.get_edgelist())
    return describe("igraph", path, graph.is_directed(), names, links)


def with_networkx(path: Path) -> dict[str, object]:
    if path.suffix == ".edges":
        graph = networkx.from_pandas_edgelist(table(path), create_using=networkx.DiGraph)
    else:
        graph = getattr(networkx, "read_" + path.suffix[1:])(path)
    return describe("networkx", path, graph.is_directed(), graph.nodes, graph.edges())


paths = [Path(argument) for argument in sys.argv[1:]]
graphs = [with_igraph(p) for p in paths]
# NetworkX cannot read the header of a two-mode Pajek file.
graphs += [with_networkx(p) for p in paths if p.name != "two-mode.pajek"]
json.dump(graphs, sys.stdout)
