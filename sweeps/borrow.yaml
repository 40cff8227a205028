# Does attention across environments transfer more than a plain regression on the other environments' models would?
name: borrow

data:
  individuals: 20000
  environments: {from: 23, to: 37, step: 2}

parameters:
  epsilon: 0.3
  loci: 40
  held_out: [23, 31, 37]
  held_out_size: [0, 10, 100, 1000]

cases:
  - model: [linear, pairwise, sparse]                # on the held-out temperature's few values alone
  - {model: borrow, base: [pairwise, sparse]}        # trained on each other temperature, and then combined
  - {model: multi-attention, env_token: shared, dim: 15, learning_rate: 0.004, epochs: 150}

figures:
  - {x: held_out_size, series: [model, base], panels: held_out}
