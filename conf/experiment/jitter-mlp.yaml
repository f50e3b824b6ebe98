# @package _global_
# The network of Borghi et al. (2021) with all features, as shipped.
defaults:
  - /baseline: common
  - _self_

baseline:
  method: jitter-mlp
  classes: af-vs-rest
  features:
    up_to: entropy  # rr, jitter, shimmer or entropy; each includes those before it
    leads: 1
    per_record: false  # standardise within each record, which needs hours of it
  depth: 3
  width: 165
  optimiser: rprop
  learning_rate: 3e-3  # Rprop's first step
  batch_size: null  # all examples at once

trainer:
  max_epochs: 200
  patience: 6
