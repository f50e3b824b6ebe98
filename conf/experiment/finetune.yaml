# @package _global_
# Adapts the shipped model to the records in data.folder.
defaults:
  - override /data: folder

model:
  start_from: shipped
  optimizer: {learning_rate: 2.0e-4}
trainer: {max_epochs: 5, patience: 2}
