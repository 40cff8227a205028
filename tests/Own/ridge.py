"""scikit-learn's ridge regression, with its penalty chosen on the validation set."""

import sys
from pathlib import Path

import numpy as np
from sklearn.linear_model import Ridge

verb, folder = sys.argv[1], Path(sys.argv[2])
saved = folder / "model" / "weights.npy"

if verb == "fit":
    x, y, validation_x, validation_y = (np.load(folder / f"{name}.npy") for name in ["train_x", "train_y", "validation_x", "validation_y"])
    best = max((Ridge(alpha).fit(x, y) for alpha in np.logspace(-2, 6, 17)), key=lambda ridge: ridge.score(validation_x, validation_y))
    np.save(saved, np.append(best.coef_, best.intercept_))
else:
    weights = np.load(saved)
    np.save(folder / "predicted.npy", np.load(folder / "x.npy") @ weights[:-1] + weights[-1])
