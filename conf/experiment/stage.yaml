# @package _global_
# What the training stages of the recipe share.
defaults:
  - override /data: hospitals

data: {batch_size: 128}
model:
  optimizer: {learning_rate: 5.0e-3, judgement_weight: 0.4, appearance_weight: 0.9}
trainer: {keep: last, patience: null}
