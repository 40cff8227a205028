# A model of your own: a scikit-learn forest, beside the linear model. Run it with --allow-commands.
name: own-sklearn

data:
  individuals: 3000                      # simulated; see `genopheno init my-cross` for your own files

models:
  forest:
    command: [python3, own_sklearn.py]   # no shell; paths are relative to this file
    parameters: {trees: 200, depth: 12}  # names and defaults; they are swept and searched like any other

parameters:
  loci: 20
  model: [linear, forest]
  depth: [4, 12]
