"""How many nodes does a node reach in one or two steps, on average and at most?

    nullswarm run GRAPH -o results --program reach='python3 examples/statistic/reach.py'
"""

import sys


def reach(nodes: int, arcs: list[tuple[int, int]]) -> list[int]:
    targets: list[set[int]] = [set() for _ in range(nodes)]
    for source, target in arcs:
        targets[source].add(target)
    return [len(near.union(*(targets[v] for v in near)) - {u}) for u, near in enumerate(targets)]


directed = input() == "directed"
names = input().split("\t")
for line in sys.stdin:
    serial, *ends = map(int, line.split())
    arcs = list(zip(ends[::2], ends[1::2]))
    if not directed:
        arcs += [(v, u) for u, v in arcs]
    counts = reach(len(names), arcs)
    print(serial, f"mean={sum(counts) / len(counts)}", f"max={max(counts)}", flush=True)
