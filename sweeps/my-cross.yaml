# The three models on your own data. `genopheno inspect GENOTYPES PHENOTYPES` shows how the files are understood.
name: my-cross

data:
  genotypes: genotypes.csv    # a table, .npy, PLINK .bed, VCF or R/qtl cross, plain or gzipped; relative to this file
  phenotypes: phenotypes.csv  # may be the same file
  # environments: [height]    # the traits to use; by default all
  # prune: 0.94               # drop correlated loci first; attention's cost grows with the square of their number
  # split: split.csv          # columns id and set; by default the seed holds back 15% to test
  # groups: families.csv      # columns id and group; a group is never divided between sets
  # covariates: [sex, plate]  # columns of the phenotypes whose effects are removed first
  source: edit the paths under data

parameters:                   # a single value is fixed; a list or a range is an axis of the grid
  seed: [0, 1, 2]             # another split and other initial weights, which gives the figures their error bars
  # folds: 10                 # cross-validation, so that every individual is tested

cases:                        # each is laid over the parameters
  - model: [linear, pairwise]
  - {model: attention, dim: 12, epochs: 200, patience: 50}

# final: true                 # trains each trait's winner on everybody
# analyses: [effects]         # can be added later; nothing is trained again
