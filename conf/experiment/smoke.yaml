# @package _global_
# Seconds of training on simulated data, to try a set-up.
defaults:
  - override /data: simulated

data: {batch_size: 16, steps_per_epoch: 30, simulated_strips: 30}
model:
  network: {fine: 8, coarse: 16, deep: 16, hidden: 8, depth: 1}
  optimizer: {learning_rate: 0.02}
trainer: {max_epochs: 2, threads: 1, log_every_n_steps: 10}
