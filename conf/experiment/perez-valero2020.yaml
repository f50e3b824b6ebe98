# @package _global_
# The protocol of Pérez-Valero et al. (2020): AF against normal records, cross-validated.
defaults: [srqa, _self_]

baseline:
  folds: 10
