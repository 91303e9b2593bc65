"""Load samples and draws as pandas tables. A table of arcs has no isolated nodes.

    nullswarm export results > samples.tsv
    python3 with_pandas.py samples.tsv results/draws.tsv
"""

import sys

import pandas


def read_samples(path: str) -> pandas.DataFrame:
    # By default 007 and 1e5 would become numbers, and NA a missing value.
    return pandas.read_csv(path, sep="\t", dtype={"source": str, "target": str}, na_filter=False)


def read_draws(path: str) -> pandas.DataFrame:
    # The default parser can get the last digit wrong. A draw that equals the observed value
    # would then seem to differ from it.
    return pandas.read_csv(path, sep="\t", float_precision="round_trip")


if __name__ == "__main__":
    print(read_samples(sys.argv[1]).value_counts(["source", "target"]).head())
    print(read_draws(sys.argv[2]).groupby("job")["mobility"].describe())
