# Fig. 5b at a fifth of the individuals, L = 40 and d = 15, for three of the eight temperatures.
name: reproduction-transfer

data:
  individuals: 20000
  environments: {from: 23, to: 37, step: 2}

parameters:
  epsilon: 0.3
  loci: 40
  held_out: [23, 31, 37]
  held_out_size: [0, 10, 100, 1000, all]

cases:
  - model: [linear, pairwise]
  - {model: multi-attention, env_token: shared, dim: 15, learning_rate: 0.004, epochs: 150}

figures:
  - {x: held_out_size, panels: held_out}
