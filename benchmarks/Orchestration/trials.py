"""trials.py FOLDER: for each line "STORAGE TRIALS", runs an Optuna study of empty trials, and prints its seconds."""

import json
import sys
import time
from pathlib import Path

import optuna
from optuna.storages import JournalStorage
from optuna.storages.journal import JournalFileBackend

optuna.logging.set_verbosity(optuna.logging.ERROR)
for line in sys.stdin:
    kind, trials = line.split()
    path = Path(sys.argv[1], f"optuna-{kind}-{trials}")
    started = time.perf_counter()
    storage = f"sqlite:///{path}" if kind == "SQLite" else JournalStorage(JournalFileBackend(str(path)))
    study = optuna.create_study(storage=storage, sampler=optuna.samplers.RandomSampler(0))
    study.optimize(lambda trial: trial.suggest_float("learning_rate", 0.001, 0.01), n_trials=int(trials))
    print(json.dumps(time.perf_counter() - started), flush=True)
