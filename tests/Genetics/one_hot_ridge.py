"""Prints the test R² of ridge on one-hot sites, for each pair of arguments: a landscape, and a split of its rows."""

import csv
import sys

import numpy as np
from sklearn.linear_model import Ridge
from sklearn.preprocessing import OneHotEncoder


def column(path: str, name: str) -> list[str]:
    with open(path, newline="") as file:
        return [row[name] for row in csv.DictReader(file)]


for landscape, split in zip(sys.argv[1::2], sys.argv[2::2], strict=True):
    x = OneHotEncoder(sparse_output=False).fit_transform([list(sequence) for sequence in column(landscape, "sequences")])
    y = np.array([value or "nan" for value in column(landscape, "fitness")], dtype=float)
    train, validation, test = ((np.array(column(split, "set")) == name) & ~np.isnan(y) for name in ("train", "validation", "test"))
    fits = [Ridge(alpha).fit(x[train], y[train]) for alpha in (0.01, 0.1, 1, 10, 100)]
    best = max(fits, key=lambda fit: fit.score(x[validation], y[validation]))
    print(best.score(x[test], y[test]))
