# Fig. 2c, right, with 150 epochs in place of 500.
name: reproduction-training-size

data:
  individuals: 100000

parameters:
  epsilon: 0.3
  loci: 100
  train_size: [1000, 3000, 10000, 30000, all]

cases:
  - model: [linear, pairwise]
  - {model: attention, dim: 30, epochs: 150}
