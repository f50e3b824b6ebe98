# @package _global_
# ReAD-AF of Pérez-Valero et al. (2020), as shipped.
defaults:
  - /baseline: common
  - _self_

baseline:
  method: srqa
  features:
    recurrence_rates: true  # the paper's text has them, its pseudocode does not
  l2: 0.0  # the weight of a ridge penalty
  threshold: roc-corner
