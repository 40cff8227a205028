"""run_onnx.py GENOTYPES_JSON MODEL...: prints one model's predictions after another's."""

import json
import sys
from pathlib import Path

import numpy as np
import onnxruntime

genotypes = np.array(json.loads(Path(sys.argv[1]).read_text()), dtype=np.float32)
predictions = [onnxruntime.InferenceSession(path).run(None, {"genotypes": genotypes})[0] for path in sys.argv[2:]]
json.dump(np.concatenate(predictions).tolist(), sys.stdout)
