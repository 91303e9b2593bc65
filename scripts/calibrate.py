#!/usr/bin/env python3
"""Measure whether nullswarm's verdicts and p-values mean what they say.

docs/validation.md has the methods and the figures. Exit status 1 means that a bound failed.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations, product
from pathlib import Path
from random import Random
from statistics import NormalDist
from typing import TypedDict

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"

LEVEL = 0.05
MAX_FALSE_ALARM_RATE = 0.01
MIN_ESS_SHARE = 0.45  # one half, minus the error of an ESS estimated from 1,000 draws
# The probability that a valid test fails one of the two bounds on its rejections.
FAILURE_CHANCE = 0.005

# The settings that choose each null model.
MODELS: dict[str, dict[str, str]] = {
    "directed": {},
    "free-loops": {"loops": "free"},
    "keep-mutual": {"keep-mutual": "true"},
    "undirected": {"undirected": "true"},
    "two-mode": {"bipartite": "true"},
}

Dataset = dict[str, str]  # an entry of a study file


class Statistic(TypedDict):
    name: str
    role: str
    sd: float | None
    p: float | None
    ess: float | None
    rare: bool


class Job(TypedDict):
    dataset: str
    samples: int
    verdict: str
    reason: str
    statistics: list[Statistic]


def null_arcs(random: Random, model: str, nodes: int, degree: float) -> list[tuple[int, int]]:
    """Draw a graph exactly from the null, with no Markov chain.

    Its probability is a product of one weight for each end of each arc, and one for each mutual
    pair. So all graphs that share what the model keeps are equally likely.
    """
    scale = math.sqrt(degree / nodes)
    out, into = ([scale * random.lognormvariate(-0.5, 1) for _ in range(nodes)] for _ in range(2))

    def present(odds: float) -> bool:
        return random.random() < odds / (1 + odds)

    if model == "undirected":
        return [(u, v) for u, v in combinations(range(nodes), 2) if present(out[u] * out[v])]
    if model != "keep-mutual":
        pairs = product(range(nodes), repeat=2)
        allowed = ((u, v) for u, v in pairs if u != v or model != "directed")
        return [(u, v) for u, v in allowed if present(out[u] * into[v])]
    arcs: list[tuple[int, int]] = []
    for u, v in combinations(range(nodes), 2):
        forward, backward = out[u] * into[v], out[v] * into[u]
        states: list[list[tuple[int, int]]] = [[], [(u, v)], [(v, u)], [(u, v), (v, u)]]
        arcs += random.choices(states, [1, forward, backward, 5 * forward * backward])[0]
    return arcs


@dataclass
class Bench:
    """The binary, a scratch folder and the source of every seed in one experiment."""

    binary: str
    folder: Path
    random: Random
    files: int = 0

    def new_file(self, shape: str) -> Path:
        self.files += 1
        return self.folder / f"{shape}-{self.files}.tsv"

    def seed(self) -> str:
        return str(self.random.getrandbits(48))

    def call(self, *arguments: str | Path) -> None:
        done = subprocess.run([self.binary, "--quiet", *arguments], capture_output=True, text=True)
        if done.returncode not in (0, 3):  # 3 means not converged, which the summary also says
            sys.exit(f"nullswarm {arguments[0]} ended with status {done.returncode}:\n"
                     f"{done.stderr}")

    def generated(self, shape: str, *arguments: str) -> Dataset:
        file = self.new_file(shape)
        self.call("generate", shape, *arguments, "-o", file)
        return {"file": str(file)}

    def from_null(self, model: str, nodes: int, degree: float) -> Dataset:
        file = self.new_file(model)
        arcs = null_arcs(self.random, model, nodes, degree)
        file.write_text("source\ttarget\n" + "".join(f"n{u}\tn{v}\n" for u, v in arcs))
        return {"file": str(file), **MODELS[model]}

    def run(self, datasets: list[Dataset], *flags: str) -> list[Job]:
        """Run the datasets as one study, each with a seed of its own."""
        entries = [
            {**dataset, "name": f"{Path(dataset['file']).name} ({i})", "seed": self.seed()}
            for i, dataset in enumerate(datasets)
        ]
        study = self.folder / "study.yaml"
        study.write_text(json.dumps({"datasets": entries}, ensure_ascii=False), encoding="utf-8")
        with tempfile.TemporaryDirectory(dir=self.folder) as results:
            self.call("run", study, "-o", results, "--no-graphs", *flags)
            return json.loads(Path(results, "summary.json").read_bytes())["jobs"]


def report(holds: bool, figure: str) -> bool:
    print("  ok  " if holds else "  FAIL", figure, flush=True)
    return holds


def verdicts(jobs: list[Job]) -> str:
    counts = Counter(job["verdict"] for job in jobs)
    return ", ".join(f"{count} {verdict}" for verdict, count in counts.most_common())


def binomial_tail(successes: int, trials: int) -> float:
    """Return the probability of at least so many successes, if each has probability LEVEL."""
    logs = (
        math.log(math.comb(trials, k)) + k * math.log(LEVEL) + (trials - k) * math.log1p(-LEVEL)
        for k in range(successes, trials + 1)
    )
    return sum(map(math.exp, logs))


def rejections(jobs: list[Job]) -> tuple[bool, str]:
    """Check that the share of p-values at or below LEVEL is at most LEVEL.

    The bound applies overall and to each statistic. Return whether it holds, and the figures.
    """
    by_job: list[list[bool]] = []
    by_name: dict[str, list[bool]] = defaultdict(list)
    for job in jobs:
        tests = {
            s["name"]: s["p"] <= LEVEL
            for s in job["statistics"]
            if s["role"] == "hypothesis" and s["p"] is not None
        }
        by_job.append(list(tests.values()))
        for name, rejected in tests.items():
            by_name[name].append(rejected)

    # The tests of one network are correlated, so the error comes from the spread between networks.
    total = sum(map(len, by_job))
    share = sum(map(sum, by_job)) / total
    error = math.hypot(*(sum(tests) - share * len(tests) for tests in by_job)) / total
    tail, worst = min(
        (binomial_tail(sum(tests), len(tests)), name) for name, tests in by_name.items()
    )
    holds_overall = share <= LEVEL + NormalDist().inv_cdf(1 - FAILURE_CHANCE) * error
    holds_for_each = tail >= FAILURE_CHANCE / len(by_name)
    return holds_overall and holds_for_each, (
        f"{share:.2%} ± {error:.2%} of {total} tests; worst of {len(by_name)} statistics: "
        f"{worst}, {sum(by_name[worst])} of {len(by_name[worst])} (binomial p {tail:.2g}); "
        f"{verdicts(jobs)}"
    )


def false_alarms(bench: Bench) -> bool:
    print("Default runs judged not converged")
    randint = bench.random.randint
    datasets: list[Dataset] = []
    for _ in range(25):
        nodes = randint(50, 200)
        datasets += [
            {"file": str(EXAMPLES / "go-imports.tsv")},
            bench.generated("split-flow", str(randint(5, 30))),
            bench.generated("nearly-hardcore", str(randint(5, 20))),
            bench.generated("ring", str(randint(5, 100))),
            bench.generated(
                "power-law", f"--nodes={nodes}", f"--arcs={3 * nodes}", f"--seed={bench.seed()}"
            ),
            bench.from_null("directed", randint(8, 12), 4),
            bench.from_null("directed", randint(20, 30), 30),
            *(bench.from_null(model, randint(30, 80), 3) for model in MODELS),
        ]
    jobs = bench.run(datasets)
    alarms = [job for job in jobs if job["verdict"] == "not_converged"]
    for job in alarms:
        print(f"       {job['dataset']}: {job['reason']}")
    figure = f"{len(alarms)} of {len(jobs)}; {verdicts(jobs)}"
    return report(len(alarms) < MAX_FALSE_ALARM_RATE * len(jobs), figure)


def null_tests(bench: Bench) -> bool:
    print(f"Default runs on networks from the null: p <= {LEVEL}")
    results = []
    for model in MODELS:
        datasets = [
            bench.from_null(model, bench.random.randint(20, 60), bench.random.uniform(2, 6))
            for _ in range(500)
        ]
        holds, figure = rejections(bench.run(datasets))
        results.append(report(holds, f"{model}: {figure}"))
    return all(results)


def short_chains(bench: Bench) -> bool:
    print(f"Five steps between samples, on networks from the null: p <= {LEVEL}")
    datasets = [bench.from_null("directed", 150, 6) for _ in range(500)]
    # With 199 samples, p can equal 0.05.
    short = ("--samples=199", "--burn-in=5steps", "--thin=5steps")
    for chains in (1, 16):
        _, figure = rejections(bench.run(datasets, *short, f"--chains={chains}"))
        print(f"       ordinary, --chains {chains}: {figure}")
    holds, figure = rejections(bench.run(datasets, *short, "--exact"))
    return report(holds, f"--exact: {figure}")


def least_ess(bench: Bench, files: list[Path], seed: int) -> bool:
    print("Least bulk ESS of a statistic that varies and is not rare")
    results = []
    for file in sorted(files, key=lambda file: file.stat().st_size):
        bench.random.seed(f"{file.name} {seed}")  # independent of the folder's other files
        (job,) = bench.run([{"file": str(file.resolve())}])
        eligible = [s for s in job["statistics"] if s["sd"] and not s["rare"]]
        ess, name = min((s["ess"] or 0, s["name"]) for s in eligible)
        figure = f"{file.name}: {ess:.0f} of {job['samples']}, for {name}; {job['verdict']}"
        results.append(report(ess >= MIN_ESS_SHARE * job["samples"], figure))
    return all(results)


def main() -> int:
    experiments: dict[str, Callable[[Bench], bool]] = {
        "alarms": false_alarms,
        "null": null_tests,
        "exact": short_chains,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the nullswarm program")
    parser.add_argument("--only", choices=[*experiments, "ess"], help="run one experiment")
    parser.add_argument("--networks", type=Path, metavar="DIR",
                        help="also measure the ESS on each file in DIR")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if options.networks:
        files = [file for file in options.networks.glob("[!.]*") if file.is_file()]
        if not files:
            parser.error(f"{options.networks} is not a folder with files in it")
        experiments["ess"] = lambda bench: least_ess(bench, files, options.seed)
    elif options.only == "ess":
        parser.error("--only ess needs --networks")

    results = []
    for name in [options.only] if options.only else experiments:
        with tempfile.TemporaryDirectory() as folder:
            bench = Bench(options.binary, Path(folder), Random(f"{name} {options.seed}"))
            results.append(experiments[name](bench))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
