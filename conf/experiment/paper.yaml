# @package _global_
# The delineator of Tutuko et al. (2022). docs/paper.md says what was cut, and what came of it.
task: delineate.training.paper.task.train_paper

paper:
  records: nsr  # or arrhythmia (both from QTDB), ludb, simulated
  network:
    filters: [8, 16, 32, 64]
    hidden: 512
    bidirectional: true
  learning_rate: 1.0e-4
  batch_size: 4  # the paper states none
  settle_from_epoch: null  # after so many epochs, a step takes eight batches
  quantise: false  # true stores the LSTM in 8-bit integers, for a quarter of the size
  scored_beats: 500  # at most, within and between patients; null scores all

model:
  preprocessing:
    threshold: 1.0  # the whole universal threshold
    scale_floor: 0.0
    sparse_windows: false  # it has windows of its own

trainer:
  max_epochs: 3  # the paper has 300
  patience: null
  keep: last
