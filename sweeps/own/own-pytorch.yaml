# A model of your own with epochs: a PyTorch network, searched and stopped early. Run it with --allow-commands.
name: own-pytorch

data:
  individuals: 5000                      # simulated; see `genopheno init my-cross` for your own files

models:
  net:
    command: [python3, own_pytorch.py]   # no shell; paths are relative to this file
    parameters: {width: 64, learning_rate: 0.003, epochs: 45}
    device: gpu                          # it uses a GPU where there is one

parameters:
  loci: 20
  model: [linear, net]
  width: [32, 128]
  learning_rate: {log_uniform: [0.0003, 0.01]}

search: {method: random, trials: 6, stop_early: asha, first_rung: 15}
