# How far transfer is ahead of the baselines at 100 values, and how much of that the choice of loci decides.
name: reproduction-transfer-margin

data:
  individuals: 20000
  environments: {from: 23, to: 37, step: 2}

parameters:
  epsilon: 0.3
  loci: 40
  held_out: 23
  held_out_size: 100
  pick: [first, random]
  seed: [0, 1, 2, 3, 4]

cases:
  - model: [linear, pairwise]
  - {model: multi-attention, env_token: shared, dim: 15, learning_rate: 0.004, epochs: 150}
