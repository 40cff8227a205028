"""A small network that prints its epochs, and resumes after a pause or a crash."""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import nn

verb, folder = sys.argv[1], Path(sys.argv[2])
job = json.loads((folder / "job.json").read_text())
settings, device = job["parameters"], job["device"]
saved = folder / "model" / "state.pt"

torch.set_num_threads(job["threads"])
torch.manual_seed(job["seed"])
width = settings["width"]
net = nn.Sequential(nn.Linear(len(job["loci"]), width), nn.ReLU(), nn.Linear(width, width), nn.ReLU(), nn.Linear(width, 1)).to(device)


def load(name: str) -> torch.Tensor:
    return torch.from_numpy(np.load(folder / f"{name}.npy")).to(device)


def fit() -> None:
    x, y, validation_x, validation_y = map(load, ["train_x", "train_y", "validation_x", "validation_y"])
    optimizer = torch.optim.Adam(net.parameters(), lr=settings["learning_rate"])
    state: dict[str, Any] = torch.load(saved, map_location=device) if saved.exists() else {"metrics": []}
    done = len(state["metrics"])
    if done > 0:
        net.load_state_dict(state["net"])
        optimizer.load_state_dict(state["optimizer"])
        print(f"resuming after epoch {done}")
        # The last lines before a crash may not have been read, and an epoch that is printed twice counts once.
        print("\n".join(state["metrics"]))

    for epoch in range(done + 1, settings["epochs"] + 1):
        # Seeded by the epoch, so that a resumed run takes the very same steps.
        order = torch.randperm(len(x), generator=torch.Generator().manual_seed(job["seed"] + epoch))
        for batch in torch.split(order, 64):
            optimizer.zero_grad()
            nn.functional.mse_loss(net(x[batch])[:, 0], y[batch]).backward()
            optimizer.step()

        with torch.no_grad():
            r2 = 1 - float(nn.functional.mse_loss(net(validation_x)[:, 0], validation_y) / validation_y.var(correction=0))
        if "best" not in state or r2 > state["best_r2"]:
            state.update(best={name: weights.clone() for name, weights in net.state_dict().items()}, best_r2=r2)
        state.update(net=net.state_dict(), optimizer=optimizer.state_dict())
        state["metrics"].append(json.dumps({"epoch": epoch, "val_r2": r2}))
        print(state["metrics"][-1])

        # The rename makes it safe to be killed at any moment.
        torch.save(state, saved.with_suffix(".new"))
        saved.with_suffix(".new").replace(saved)


def predict() -> None:
    net.load_state_dict(torch.load(saved, map_location=device)["best"])
    with torch.no_grad():
        np.save(folder / "predicted.npy", net(load("x"))[:, 0].cpu().numpy())


{"fit": fit, "predict": predict}[verb]()
