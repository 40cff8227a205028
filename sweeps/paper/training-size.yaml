# Figs. 2c and A2, right: test R² against the number of training individuals.
name: training-size

data:
  individuals: 100000         # a simulated cross stands in for the paper's 99,950 segregants

parameters:
  epsilon: 0.3
  coefficients: [gaussian, exponential]
  loci: [100, 300]
  train_size: [1000, 2000, 5000, 10000, 20000, 40000, all]

cases:
  - model: [linear, pairwise]
  - {model: attention, dim: 30, epochs: 500}

figures:
  - {x: train_size, series: [model, loci], panels: coefficients}
