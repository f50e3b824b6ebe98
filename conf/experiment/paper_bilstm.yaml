# @package _global_
# The paper's ablation without convolutions.
defaults: [paper, _self_]

paper:
  network:
    filters: []
