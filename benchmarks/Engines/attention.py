"""attention.py FOLDER LOCI DIM BATCH: the paper's model in PyTorch, on the folder's arrays.

For each line "FORM SECONDS", trains that form for so long, and prints its steps a second and the loss of its very first step.
"""

import itertools
import json
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

LAYERS = 3


def explicit(queries: Tensor, keys: Tensor, values: Tensor) -> Tensor:
    return (queries @ keys.mT).softmax(-1) @ values


def fused(queries: Tensor, keys: Tensor, values: Tensor) -> Tensor:
    # The fused kernel is chosen only for tensors with a head dimension.
    return functional.scaled_dot_product_attention(queries[:, None], keys[:, None], values[:, None], scale=1)[:, 0]


def training(attend: Callable[[Tensor, Tensor, Tensor], Tensor], is_compiled: bool) -> Iterator[Tensor]:
    """Yields each step's loss."""
    shapes = [(loci, dim), *[(dim + 1, dim + 1)] * (3 * LAYERS), (loci, dim + 1), (1, 1)]
    parts = initial.split([rows * columns for rows, columns in shapes])
    weights = [part.view(shape).clone().requires_grad_() for part, shape in zip(parts, shapes, strict=True)]
    embedding, *squares, readout, bias = weights

    def loss(calls: Tensor, observed: Tensor) -> Tensor:
        z = functional.pad(calls[..., None] * embedding, (0, 1), value=1)  # [B, L, d + 1]
        for layer in range(LAYERS):
            query, key, value = squares[3 * layer : 3 * layer + 3]
            z = attend(z @ query, z @ key, z @ value)
        return functional.mse_loss((z * readout).sum((1, 2)) + bias[0], observed)

    forward = torch.compile(loss, dynamic=False) if is_compiled else loss
    optimizer = torch.optim.Adam(weights, lr=0.001, fused=True)
    for calls, observed in itertools.cycle(zip(genotypes.split(batch), targets.split(batch), strict=True)):
        optimizer.zero_grad()
        error = forward(calls, observed)
        error.backward()
        optimizer.step()
        yield error


loci, dim, batch = map(int, sys.argv[2:])
genotypes, targets, initial = (torch.from_numpy(np.load(Path(sys.argv[1], f"{name}.npy"))) for name in ("genotypes", "targets", "weights"))
# Trained attention is full of subnormal numbers, which slow some processors down.
torch.set_flush_denormal(True)
forms = {
    f"{attend.__name__}-{mode}": training(attend, mode == "compiled") for attend in (explicit, fused) for mode in ("eager", "compiled")
}
first_losses: dict[str, float] = {}
for line in sys.stdin:
    form, seconds = line.split()
    if form not in first_losses:
        first_losses[form] = next(forms[form]).item()
    started, steps = time.perf_counter(), 0
    while (elapsed := time.perf_counter() - started) < float(seconds):
        next(forms[form])
        steps += 1
    print(json.dumps({"rate": steps / elapsed, "first_loss": first_losses[form]}), flush=True)
