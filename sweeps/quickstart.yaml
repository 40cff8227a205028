# How much do attention and a search for interactions gain over regression as a trait becomes more epistatic?
# Everything is simulated, so there is nothing to download.
name: quickstart

data:
  genotypes: simulated
  individuals: 20000
  phenotypes: simulated

parameters:
  epsilon: [0.1, 0.5, 0.9]    # 1 is purely additive, 0 purely epistatic
  loci: 40

cases:
  - model: [linear, pairwise]
  - {model: attention, dim: 15, learning_rate: 0.004, epochs: 150}
  - model: sparse
