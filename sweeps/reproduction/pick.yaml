# The notebooks' linked loci against the paper's random ones, with 150 epochs in place of 500.
name: reproduction-pick

data:
  individuals: 100000

parameters:
  epsilon: 0.3
  loci: 100
  pick: [first, random]

cases:
  - model: [linear, pairwise]
  - {model: attention, dim: 30, epochs: 150}
