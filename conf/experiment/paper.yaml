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
  scored_beats: 500  # at most, within and between patients; null scores all

model:
  preprocessing:
    threshold: 1.0  # the whole universal threshold
    scale_floor: 0.0
    sparse_windows: false  # its network sees only 0.65 s of each

trainer:
  max_epochs: 3  # the paper has 300
  patience: null
  keep: last
