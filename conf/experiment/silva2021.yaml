# @package _global_
# The protocol and the best model of Silva (2021): five folds, twice.
defaults: [autoencoder, _self_]

baseline:
  folds: 5
  splits: 10
  halve: true
  features:
    lcsd: false
  autoencoder:
    kind: sparse
    compression: 0.9
