"""peers.py FOLDER: for each line "PEER SEED", fits the arrays that the folder then holds, and prints predictions and CPU seconds."""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import torch
import xgboost
from numpy.typing import NDArray

Array = NDArray[Any]
Predictor = Callable[[Array], Array]


def boosted_trees(x: Array, y: Array, x_validation: Array, y_validation: Array, seed: int) -> Predictor:
    options = {"max_depth": 6, "eta": 0.1, "subsample": 0.8, "colsample_bytree": 0.8, "tree_method": "hist", "nthread": 1, "seed": seed}
    train = xgboost.QuantileDMatrix(x, y)
    watched = [(xgboost.DMatrix(x_validation, y_validation), "validation")]
    booster = xgboost.train(options, train, 5000, evals=watched, early_stopping_rounds=50, verbose_eval=False)
    predict: Predictor = booster[: booster.best_iteration + 1].inplace_predict
    return predict


def network(x: Array, y: Array, x_validation: Array, y_validation: Array, seed: int) -> Predictor:
    epochs, batch, width = 60, 128, 128
    torch.manual_seed(seed)
    nn = torch.nn
    model = nn.Sequential(nn.Linear(x.shape[1], width), nn.SiLU(), nn.Linear(width, width), nn.SiLU(), nn.Linear(width, 1), nn.Flatten(0))
    optimizer = torch.optim.AdamW(model.parameters(), lr=0.003, weight_decay=0.1, fused=True)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimizer, epochs * -(-len(x) // batch))
    inputs, targets = torch.from_numpy(x), torch.from_numpy(y)

    def predict(genotypes: Array) -> Array:
        with torch.no_grad():
            return np.asarray(model(torch.from_numpy(genotypes)))

    least, kept = np.inf, {}
    for _ in range(epochs):
        for rows in torch.randperm(len(x)).split(batch):
            optimizer.zero_grad()
            nn.functional.mse_loss(model(inputs[rows]), targets[rows]).backward()
            optimizer.step()
            schedule.step()
        if (error := np.mean((predict(x_validation) - y_validation) ** 2)) < least:
            least, kept = error, {name: weights.clone() for name, weights in model.state_dict().items()}
    model.load_state_dict(kept)
    return predict


def gblup(x: Array, y: Array, *_: object) -> Predictor:
    """VanRaden's relationship matrix, with the variance ratio by REML as in EMMA (Kang et al. 2008)."""
    means = x.mean(axis=0, dtype=np.float64)
    z, residuals = x - means, y - y.mean(dtype=np.float64)
    scale = z.var(axis=0).sum()
    relationship = z @ z.T / scale
    # Adding 1 everywhere makes the intercept's direction the largest eigenvector, which REML leaves out.
    values, vectors = (part[..., :-1] for part in np.linalg.eigh(relationship + 1))
    rotated = vectors.T @ residuals

    def deviance(ratio: float) -> float:
        return float(len(values) * np.log(np.sum(rotated**2 / (values + ratio))) + np.log(values + ratio).sum())

    ratio = min(np.logspace(-4, 4, 801), key=deviance)
    effects = z.T @ np.linalg.solve(relationship + ratio * np.eye(len(x)), residuals) / scale
    return lambda genotypes: y.mean() + (genotypes - means) @ effects


# PyTorch imports much of itself when the first optimiser is made, which is no part of training.
torch.optim.AdamW([torch.zeros(1)]).step()
peers: dict[str, Callable[..., Predictor]] = {"XGBoost": boosted_trees, "PyTorch": network, "GBLUP": gblup}
for line in sys.stdin:
    peer, seed = line.split()
    *arrays, x_test = (
        np.load(Path(sys.argv[1], f"{name}.npy")) for name in ("train_x", "train_y", "validation_x", "validation_y", "test_x")
    )
    started = time.process_time()
    predicted = peers[peer](*arrays, int(seed))(x_test)
    print(json.dumps({"test": predicted.tolist(), "seconds": time.process_time() - started}), flush=True)
