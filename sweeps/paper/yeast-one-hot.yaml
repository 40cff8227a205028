# Fig. A6: both architectures with no embedding. Tokens are as wide as there are loci, which needs GPUs.
name: yeast-one-hot

data:
  genotypes: data/geno_data_*.txt.gz
  phenotypes: data/pheno_data_*.txt.gz
  environments: [23C, 25C, 27C, 30C, 33C, 35C, 37C, cu, suloc, ynb, eth, gu, li, mann, mol, raff, sds, 4NQO]
  prune: 0.94
  causal_loci: data/qtls.tsv
  source: >-
    download geno_data_1.txt.gz to geno_data_5.txt.gz and the pheno_data files with a browser from
    https://doi.org/10.5061/dryad.1rn8pk0vd (24.7 GB), and put them in data/ beside this file.
    qtls.tsv, the causal loci of Nguyen Ba et al. 2022, is in github.com/cmarti/epik_analyses

parameters:
  dim: one-hot
  layers: 2
  learning_rate: 0.0001
  init_std: 0.03

cases:
  - {model: linear}
  - {model: pairwise, pick: causal}
  - {model: attention, epochs: 200}
  - {model: multi-attention, batch_size: 72, epochs: 3000}

figures:
  - {x: environment}
