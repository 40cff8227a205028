# Figs. 2d and A3, with 150 epochs in place of 500.
name: reproduction-effect-sizes

data:
  individuals: 100000

parameters:
  epsilon: 0.3
  loci: 100

cases:
  - model: [linear, pairwise]
  - {model: attention, dim: 30, epochs: 150}

analyses: [effects]
