# Fig. A1: mean simulated fitness against temperature. The linear model is only the cheapest way to visit each one.
name: mean-fitness

data:
  individuals: 100000         # a simulated cross stands in for the paper's 99,950 segregants
  environments: {from: 23, to: 37, step: 2}

parameters:
  model: linear
  epsilon: 0.3
  loci: 100

figures:
  - {x: environment, y: mean_phenotype}
