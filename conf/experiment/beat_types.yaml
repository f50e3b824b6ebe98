# @package _global_
# Fits a model's beat classifier: on SVDB's train and val folds, the val folds of MITDB and PTB-XL,
# CinC2017's normal records, and strips composed of LUDB's waves.
task: delineate.training.beat_types.fit_beat_types

beat_types:
  model: null  # the model folder to fit it for; null is the shipped one
  max_records: null  # of each source
  composed_strips: 1200
  atrial_strips: 600  # with runs of S beats, or with deep breathing arrhythmia
  handheld_strips: 700  # of CinC2017's normal records, whose motion artefacts pass for V beats
  hidden: 96
  steps: 3000
  weight_decay: 0.1
  feature_noise: 0.4  # in standard deviations
  crowd: 100  # from so many beats of one type in a record, each counts for less
  source_weights:
    svdb_train: 0.5  # the labeler has seen these, so its own view of them is too good
    svdb_val: 1
    mitdb_val: 1.5
    excerpts: 0.2
    ptbxl_val: 0.7
    composed: 0.5
    atrial: 0.35
    handheld: 0.4
