# Fig. 5b: a temperature with few data, learnt with the help of seven others.
name: transfer-simulated

data:
  individuals: 100000         # a simulated cross stands in for the paper's 99,950 segregants
  environments: {from: 23, to: 37, step: 2}

parameters:
  epsilon: 0.3
  loci: 100
  held_out: {from: 23, to: 37, step: 2}
  held_out_size: [0, 1, 10, 100, 1000, 10000, all]

cases:
  - model: [linear, pairwise]
  # Four individuals for each temperature in a batch.
  - {model: multi-attention, env_token: shared, dim: 30, batch_size: 32, epochs: 500}

figures:
  - {x: held_out_size, panels: held_out}
