"""log_runs.py URL RUNS_JSON: logs runs with MLflow's own client, and prints the seconds."""

import json
import sys
import time
from pathlib import Path

from mlflow import MlflowClient
from mlflow.entities import Dataset, DatasetInput, LoggedModelOutput, Metric, Param

client = MlflowClient(sys.argv[1])
runs = json.loads(Path(sys.argv[2]).read_text())
started = time.perf_counter()
experiment = client.create_experiment(f"peer {time.time_ns()}")
for run in runs:
    parameters = {pair["key"]: pair["value"] for pair in run["parameters"]}
    run_id = client.create_run(experiment, tags={pair["key"]: pair["value"] for pair in run["tags"]}, run_name=run["name"]).info.run_id
    client.log_batch(run_id, [Metric(**point) for point in run["metrics"]], [Param(*pair) for pair in parameters.items()])
    client.log_inputs(run_id, [DatasetInput(Dataset(**run["dataset"]))])
    client.log_artifacts(run_id, run["folder"])
    model = client.create_logged_model(experiment, "model", run_id, params=parameters).model_id
    client.log_model_artifacts(model, f"{run['folder']}/model")
    client.log_outputs(run_id, [LoggedModelOutput(model, 0)])
    client.finalize_logged_model(model, "READY")
    client.set_terminated(run_id)
print(time.perf_counter() - started)
