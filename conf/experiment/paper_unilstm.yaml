# @package _global_
# The paper's ablation without convolutions, and with an LSTM that only looks back.
defaults: [paper_bilstm, _self_]

paper:
  network:
    bidirectional: false
