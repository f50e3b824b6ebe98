defaults:
  - runs: default
  - _self_

model_dir: null  # or model=; null is the shipped model
fold: val  # val to choose a model, test to report the chosen one
data_root: ${oc.env:DELINEATE_DATA,data}

# all, or a list out of ludb_ii, ludb_12, qtdb, noise_ii, noise_12, mitdb, cinc2017, and with
# fold=test cpsc2018_ii and cpsc2018_i. The first one's F1 ranks a sweep.
parts: all
methods: [rules]  # or all; they share each record's beats
snr_db: 12
max_records: null  # of each part, for a quick look

plots: true
worst: 3  # records of each part to draw as overlays
