"""run_onnx.py GENOTYPES MODEL...: prints what onnxruntime predicts with each model."""

import json
import sys

import numpy as np
import onnxruntime

genotypes = np.loadtxt(sys.argv[1], delimiter=",", dtype=np.float32)
sessions = [onnxruntime.InferenceSession(model) for model in sys.argv[2:]]
outputs = [session.run(None, {"genotypes": genotypes})[0] for session in sessions]
json.dump([np.asarray(output).tolist() for output in outputs], sys.stdout)
