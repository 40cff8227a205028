name: stored
data:
  individuals: 40
parameters:
  loci: 8
cases:
- model: pairwise
- model: attention
  dim: 2
  layers: 1
  epochs: 3
  learning_rate: [0.001, 0.05, 1e30]
stop_early: asha
first_rung: 2
