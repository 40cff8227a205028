# Fig. 2c, left, cut to an hour and a quarter of one core: five epsilons, one d, and 150 epochs in place of 500.
name: reproduction-epistasis

data:
  individuals: 100000

parameters:
  epsilon: [0, 0.3, 0.5, 0.7, 1]
  loci: 100

cases:
  - model: [linear, pairwise]
  - {model: attention, dim: 30, epochs: 150}
