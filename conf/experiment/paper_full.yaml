# @package _global_
# The paper's delineator, trained until its score is level, and stored in 8-bit integers.
defaults: [paper, _self_]

paper:
  settle_from_epoch: 18
  scored_beats: null
  quantise: true

model:
  preprocessing: {wavelet: bior3.9}  # the paper names none

trainer: {max_epochs: 20}
