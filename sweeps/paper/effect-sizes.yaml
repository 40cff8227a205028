# Figs. 2d and A3: predicted against true effect sizes, in single backgrounds and averaged.
name: effect-sizes

data:
  individuals: 100000         # a simulated cross stands in for the paper's 99,950 segregants

parameters:
  epsilon: 0.3
  loci: 100

cases:
  - model: [linear, pairwise]
  - {model: attention, dim: 30, epochs: 500}

analyses: [effects]

figures:
  - {x: model}
