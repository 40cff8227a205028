# Fig. 2c, left, with the paper's rivals, for the notebooks' linked loci and for the paper's random ones.
# Cut to five epsilons and one d. Attention has at most 100 epochs in place of 500, and ends after 10 that gain nothing.
name: reproduction-rivals

data:
  individuals: 100000

parameters:
  epsilon: [0, 0.3, 0.5, 0.7, 1]
  loci: 100
  pick: [first, random]

cases:
  - model: [linear, pairwise, sparse, boosted, mlp]
  - {model: attention, dim: 30, epochs: 100, patience: 10}

figures:
  - {x: epsilon, series: model, panels: pick}
