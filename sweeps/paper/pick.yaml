# Not in the paper. Its text draws the causal loci at random, while its notebooks take the first ones, which are tightly linked.
name: pick

data:
  individuals: 100000         # a simulated cross stands in for the paper's 99,950 segregants

parameters:
  epsilon: [0, 0.3, 0.7, 1]
  loci: 100
  pick: [first, random]
  seed: [0, 1, 2]

cases:
  - model: [linear, pairwise]
  - {model: attention, dim: 30, epochs: 500}

figures:
  - {x: epsilon, panels: pick}
