# @package _global_
# The protocol of Silva et al. (2023): balanced beats, a fifth of the records scored.
defaults: [autoencoder, _self_]

baseline:
  folds: 5
