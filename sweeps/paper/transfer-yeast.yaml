# Fig. 5c: a temperature with few data, learnt with the help of six others.
name: transfer-yeast

data:
  genotypes: data/geno_data_*.txt.gz
  phenotypes: data/pheno_data_*.txt.gz
  environments: [23C, 25C, 27C, 30C, 33C, 35C, 37C]
  prune: 0.94
  source: >-
    download geno_data_1.txt.gz to geno_data_5.txt.gz and the pheno_data files with a browser from
    https://doi.org/10.5061/dryad.1rn8pk0vd (24.7 GB), and put them in data/ beside this file

parameters:
  held_out: [23C, 25C, 27C, 30C, 33C, 35C, 37C]
  held_out_size: [0, 1, 10, 100, 1000, 10000, all]

cases:
  - {model: linear}
  # Four individuals for each temperature in a batch.
  - {model: multi-attention, env_token: shared, dim: 12, batch_size: 28, epochs: 200}

figures:
  - {x: held_out_size, panels: held_out}
