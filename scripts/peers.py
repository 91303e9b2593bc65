"""Times igraph and graph-tool, for benchmark.py. Their set-up is left out."""

import gzip
import math
import multiprocessing
import time
from collections.abc import Callable
from pathlib import Path

import igraph


def read(path: Path) -> igraph.Graph:
    """The distinct, loop-free arcs of an edge list."""
    numbers: dict[str, int] = {}
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as lines:
        rows = (line.split()[:2] for line in lines if not line.startswith(("#", "source\t")))
        arcs = [(numbers.setdefault(u, len(numbers)), numbers.setdefault(v, len(numbers))) for u, v in rows]
    return igraph.Graph(len(numbers), arcs, directed=True).simplify()


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def marginal(work: Callable[[int], object], few: int, many: int) -> float:
    """Nanoseconds for one more unit of work."""
    return (seconds(lambda: work(many)) - seconds(lambda: work(few))) / (many - few) * 1e9


def igraph_trial(graph: igraph.Graph) -> float:
    few = graph.ecount() // 8  # enough for igraph to choose its fast adjacency lists
    return marginal(graph.rewire, few, few + max(3_000_000, graph.ecount()))


def graph_tool_step(graph: igraph.Graph, correlated: bool) -> float:
    import graph_tool.generation  # slow to import, and not always needed

    g = graph_tool.Graph()
    g.add_edge_list(graph.get_edgelist())

    def odds(source: tuple[int, int], target: tuple[int, int]) -> float:
        return math.exp(-0.1 * math.log1p(source[1]) * math.log1p(target[0]))

    options = {"model": "probabilistic-configuration", "edge_probs": odds} if correlated else {}
    sweeps = max(1, 6_000_000 // graph.ecount())
    return marginal(lambda n: graph_tool.generation.random_rewire(g, n_iter=n, **options), 1, 1 + sweeps) / graph.ecount()


def sample_for_a_while(path: Path) -> float:
    graph, count, began = read(path), 0, time.perf_counter()
    while count < 2 or time.perf_counter() - began < 3:
        graph.rewire(10 * graph.ecount())
        graph.triad_census()
        count += 1
    return count / (time.perf_counter() - began)


def igraph_study(path: Path, samples: int) -> float:
    """Seconds for so many rewirings and triad censuses on two cores, from the rate of a few."""
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        return samples / sum(pool.map(sample_for_a_while, [path, path]))
