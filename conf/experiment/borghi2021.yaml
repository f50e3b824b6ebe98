# @package _global_
# The protocol of Borghi et al. (2021): AFDB's own beats, ten folds by patient.
defaults: [jitter-mlp, _self_]

baseline:
  dataset: afdb
  classes: af-vs-normal  # on AFDB every segment that is not AF counts as normal
  mu: 0.1  # a segment is AF where this share of its intervals is
  folds: 10
  stop_on: units
  threshold: 0.5
  features:
    up_to: jitter  # shimmer and entropy need the signals
    leads: 2
    per_record: true
