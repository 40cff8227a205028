# Finds good settings for attention with little compute. To tune on your own cross, name its files under data.
name: tune

data:
  individuals: 10000

parameters:
  loci: 40
  epsilon: 0.3

cases:
  - model: [linear, pairwise]
  - model: attention
    epochs: 150
    dim: {log_uniform: [4, 30]}
    learning_rate: {log_uniform: [3e-4, 2e-2]}
    init_std: {log_uniform: [0.01, 0.2]}

search:
  method: tpe                 # or random
  trials: 24                  # raise it, or epochs, and the search goes on from where it ended
  stop_early: asha            # only the best third goes on after epoch 25, and of those a third after 75
