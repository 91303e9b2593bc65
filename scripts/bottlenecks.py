"""Networks with a bottleneck, for which an exact answer is known. calibrate.py runs them.

Each has a small core that few swaps can change. The core's nodes, whose names start with "core",
are alike in all that the null model keeps, so the ensemble is the same if they are renamed. All
the pairs in `Bottleneck.pairs` therefore hold an arc equally often, whichever do so in the input.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import combinations, product
from random import Random

Arc = tuple[str, str]


@dataclass
class Bottleneck:
    arcs: set[Arc]
    pairs: set[Arc]
    settings: dict[str, str] = field(default_factory=dict)

    def reversed(self) -> "Bottleneck":
        return Bottleneck(reverse(self.arcs), reverse(self.pairs), self.settings)


def reverse(arcs: Iterable[Arc]) -> set[Arc]:
    return {(v, u) for u, v in arcs}


def names(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{i}" for i in range(count)]


def ring(nodes: list[str]) -> set[Arc]:
    return set(zip(nodes, nodes[1:] + nodes[:1]))


def ordered_pairs(nodes: list[str]) -> set[Arc]:
    return {(u, v) for u in nodes for v in nodes if u != v}


def matching(nodes: list[str]) -> set[Arc]:
    return set(zip(nodes[::2], nodes[1::2]))


def bulk(random: Random, size: int) -> tuple[list[str], set[Arc]]:
    """Return some sources and about `size` arcs from them, which swaps mix well."""
    degree = random.choice([5, 10, 20, 40])
    sources, targets = names("s", size // degree), names("t", size // 4)
    return sources, {(s, t) for s in sources for t in random.sample(targets, degree)}


def anchors(random: Random, sources: list[str], core: list[str], leaks: int) -> set[Arc]:
    """Return arcs from every source to every node of the core, less `leaks` to each.

    Without leaks these arcs are forced, and the core is a part of its own.
    """
    return {(s, c) for c in core for s in random.sample(sources, len(sources) - leaks)}


def directed_core(random: Random, size: int, leaks: int) -> Bottleneck:
    """A triangle, a ring or some mutual pairs, whose nodes receive arcs from all the sources."""
    core = names("core", random.choice([3, 3, 4, 6, 8]))
    choices: list[dict[str, str]] = [{}, {}, {"kernel": "hold"}, {"loops": "free"}]
    settings = random.choice(choices)
    sources, arcs = bulk(random, size)
    arcs |= anchors(random, sources, core, leaks)
    if len(core) % 2 == 0 and random.random() < 0.5:
        arcs |= matching(core) | reverse(matching(core))
    else:
        arcs |= ring(core)
    return Bottleneck(arcs, ordered_pairs(core), settings)


def core_with_an_exit(random: Random, size: int, leaks: int) -> Bottleneck:
    """The same ring, joined to the rest by a few nodes of low degree and not by missing arcs."""
    core = names("core", random.choice([3, 4, 8]))
    sources, arcs = bulk(random, size)
    arcs |= anchors(random, sources, core, 0) | ring(core)
    arcs |= {(x, f"t{i}") for i, x in enumerate(names("x", leaks))}
    return Bottleneck(arcs, ordered_pairs(core))


def saturated_hub(random: Random, size: int, leaks: int) -> Bottleneck:
    """A hub with arcs from every source, and from half of a few nodes of low degree."""
    core = names("core", random.choice([2, 4, 6]))
    sources, arcs = bulk(random, size)
    arcs |= anchors(random, sources, ["corehub"], leaks)
    for i, c in enumerate(core):
        arcs |= {(c, f"t{i}"), (c, "corehub" if i % 2 else f"t{len(core) + i}")}
    return Bottleneck(arcs, {(c, "corehub") for c in core})


def nested_matrix(random: Random, size: int, leaks: int) -> Bottleneck:
    """A nested matrix with a diagonal block in one of its steps, and a few flipped cells."""
    side, block = round((2 * size) ** 0.5), random.choice([2, 3, 5])
    step = random.randrange(side // 4, side // 2)
    rows, columns = names("r", side), names("k", side)
    core_rows, core_columns = names("corer", block), names("corek", block)
    arcs = {(rows[i], columns[k]) for i in range(side) for k in range(side - i)}
    arcs |= set(product(core_rows, columns[:side - step]))
    arcs |= set(product(rows[:step], core_columns)) | set(zip(core_rows, core_columns))
    for _ in range(leaks):
        i = step + random.randint(-3, 3)
        arcs ^= {(rows[i], columns[side - i + random.randint(-4, 3)])}
    settings = {"bipartite": "true", "kernel": random.choice(["canonical", "hold"])}
    return Bottleneck(arcs, set(product(core_rows, core_columns)), settings)


def undirected_hubs(random: Random, size: int, leaks: int) -> Bottleneck:
    """Hubs that are joined to each other and to all the rest, and have one leaf each."""
    count = random.choice([2, 3, 5])
    hubs, leaves, rest = names("coreh", count), names("corel", count), names("n", size // 8)
    edges = set(combinations(hubs, 2)) | set(zip(hubs, leaves))
    edges |= {(min(u, v), max(u, v)) for u, v in (random.sample(rest, 2) for _ in range(size // 2))}
    edges |= anchors(random, rest, hubs, leaks)
    return Bottleneck(edges, set(product(hubs, leaves)), {"undirected": "true"})


def few_mutual_pairs(random: Random, size: int, leaks: int) -> Bottleneck:
    """A few mutual pairs among many one-way arcs, or the reverse."""
    core = names("core", random.choice([4, 6, 10]))
    sources, arcs = bulk(random, size)
    if random.random() < 0.5:
        arcs |= matching(core) | reverse(matching(core))
    else:
        arcs |= reverse(arcs) | ring(core)
    arcs |= {(s, c) for c in core for s in random.sample(sources, leaks)}
    return Bottleneck(arcs, ordered_pairs(core), {"keep-mutual": "true"})


def core_within_a_layer(random: Random, size: int, leaks: int) -> Bottleneck:
    """An anchored ring of one-way arcs, beside some mutual pairs."""
    core = names("core", random.choice([3, 5, 8]))
    sources, arcs = bulk(random, size)
    pairs = matching(sources[:20])
    arcs |= anchors(random, sources, core, leaks) | ring(core) | pairs | reverse(pairs)
    return Bottleneck(arcs, ordered_pairs(core), {"keep-mutual": "true"})


def core_that_needs_a_detour(random: Random, size: int, leaks: int) -> Bottleneck:
    """Five nodes with a second arrangement, which no single swap reaches.

    The two arrangements are equally likely, although the nodes are not alike.
    """
    _, arcs = bulk(random, size // 2)
    core = dict(zip("abcde", names("core", 5)))
    inside, rivals = random.choice([
        ("ae be eb cd ec", "ae ac"),
        ("ab ba ad ae bc cb ca cd dc db", "ad ac"),
    ])
    rest = sorted({node for arc in arcs for node in arc})
    arcs |= {(core[w[0]], core[w[1]]) for w in inside.split()} | set(product(core.values(), rest))
    arcs -= {(core["b"], node) for node in rest[-1:] if leaks}
    pairs = {(core[w[0]], core[w[1]]) for w in rivals.split()}
    return Bottleneck(arcs, pairs, {"keep-mutual": "true"})


def core_under_a_target(random: Random, size: int, leaks: int) -> Bottleneck:
    """A ring that no anchors hold, but only a target that keeps its class to itself."""
    core = names("core", random.choice([6, 8, 12]))
    _, arcs = bulk(random, size)
    arcs |= ring(core)
    arcs |= {(s, t) for s in names("x", leaks) for t in (f"t{random.randrange(9)}", f"y{s}")}
    settings = {"target": "correlated", "smoothing": random.choice(["0", "0.1", "0.2"])}
    return Bottleneck(arcs, ordered_pairs(core), settings)


FAMILIES: list[Callable[[Random, int, int], Bottleneck]] = [
    directed_core,
    core_with_an_exit,
    saturated_hub,
    nested_matrix,
    undirected_hubs,
    few_mutual_pairs,
    core_within_a_layer,
    core_that_needs_a_detour,
    core_under_a_target,
]
