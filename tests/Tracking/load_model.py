"""load_model.py GENOTYPES URI...: prints what MLflow's own client predicts with each model."""

import json
import sys

import mlflow
import pandas as pd

genotypes = pd.read_csv(sys.argv[1], index_col=0).astype(float) - 1
shuffled = genotypes.sample(frac=1, axis="columns", random_state=0)
models = [mlflow.pyfunc.load_model(uri) for uri in sys.argv[2:]]
tables = [[model.predict(table) for table in (genotypes, shuffled)] for model in models]
json.dump([[table.to_dict("list") for table in pair] for pair in tables], sys.stdout)
