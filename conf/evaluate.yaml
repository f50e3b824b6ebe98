defaults:
  - runs: default
  - _self_

model_dir: null  # or model=; null or "shipped" is the shipped model
fold: val  # val to choose a model, test to report the chosen one
data_root: ${oc.env:DELINEATE_DATA,data}

# Your own WFDB records or corrected results. Only they are scored, unless parts= is given too.
folder: null
extension: waves  # of their annotations, which mark waves or only beats
lead: null

# all, or a list out of the following. The first one's F1 ranks a sweep.
#   waves:  ludb_ii, ludb_12, ludb_all, qtdb, noise_ii, noise_12
#   Holter: mitdb, svdb, svdb_all, cudb, vfdb
#   rhythm: cinc2017, ptbxl_i, ptbxl_ii, ptbxl_all, chapman_i, chapman_ii, chapman_all,
#           rdb_i, rdb_ii (its waves too), rdb_all, normal, tremor,
#           and with fold=test cpsc2018_i and cpsc2018_ii
# _all analyses a record's leads together; _12 each of them alone.
parts: all
methods: [rules]  # or all; they share each record's beats
snr_db: 12
max_records: null  # of each part, for a quick look

plots: true
worst: 3  # records of each part to draw as overlays
