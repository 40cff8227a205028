"""A random forest, called as `own_sklearn.py fit FOLDER` and `own_sklearn.py predict FOLDER`."""

import json
import pickle
import sys
from pathlib import Path

import numpy as np
from sklearn.ensemble import RandomForestRegressor

verb, folder = sys.argv[1], Path(sys.argv[2])
job = json.loads((folder / "job.json").read_text())
saved = folder / "model" / "forest.pickle"

if verb == "fit":
    forest = RandomForestRegressor(
        n_estimators=job["parameters"]["trees"],
        max_depth=job["parameters"]["depth"],
        random_state=job["seed"] % 2**32,
        n_jobs=job["threads"],
    )
    forest.fit(np.load(folder / "train_x.npy"), np.load(folder / "train_y.npy"))
    saved.write_bytes(pickle.dumps(forest))
else:
    forest = pickle.loads(saved.read_bytes()).set_params(n_jobs=job["threads"])
    np.save(folder / "predicted.npy", forest.predict(np.load(folder / "x.npy")))
