# Fig. 2c, left and middle: test R² against epsilon, for two numbers of loci and four embedding sizes.
name: epistasis-gaussian

data:
  individuals: 100000         # a simulated cross stands in for the paper's 99,950 segregants

parameters:
  epsilon: {from: 0, to: 1, step: 0.1}
  coefficients: gaussian
  loci: [100, 300]

cases:
  - model: [linear, pairwise]
  - {model: attention, dim: 2, epochs: 1000}
  - {model: attention, dim: [12, 30, 50], epochs: 500}

figures:
  - {x: epsilon, series: [model, dim], panels: loci}
