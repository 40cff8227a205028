# A model of your own in R: principal-component regression. It needs jsonlite. Run it with --allow-commands.
name: own-r

data:
  individuals: 2000                      # simulated; see `genopheno init my-cross` for your own files

models:
  pcr:
    command: [Rscript, own_r.R]          # no shell; paths are relative to this file
    format: csv                          # the arrays come and go as .csv files with a header
    parameters: {components: 5}          # names and defaults; they are swept and searched like any other

parameters:
  loci: 20
  epsilon: 0.9
  model: [linear, pcr]
  components: [2, 20]
