# Fig. 5b at a fifth of the individuals, L = 40 and d = 15, for the coldest of the eight temperatures, with `borrow` beside it.
name: reproduction-rivals-transfer

data:
  individuals: 20000
  environments: {from: 23, to: 37, step: 2}

parameters:
  epsilon: 0.3
  loci: 40
  held_out: 23
  held_out_size: [0, 10, 100, 1000]

cases:
  - model: [linear, pairwise, sparse]
  - {model: borrow, base: [pairwise, sparse]}
  - {model: multi-attention, env_token: shared, dim: 15, learning_rate: 0.004, epochs: 150}

figures:
  - {x: held_out_size, series: [model, base]}
