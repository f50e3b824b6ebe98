# @package _global_
# What the published AF methods share; see docs/baselines.md.
task: delineate.baselines.fitting.task.train_baseline

baseline:
  dataset: cinc2017
  labeler: null  # the model folder that finds the beats; null is the shipped one
  cache: outputs/cache  # beats and features, computed once for all runs
  classes: af-vs-normal  # or af-vs-rest, or three
  balance: false  # as many units of each label as of the rarest, in training and scoring
  max_examples: null  # train on a random subset
  folds: 0  # 0 trains on the train fold and scores val; more cross-validates over both
  splits: null  # fewer than folds stops early, more repeats with other folds
  stop_on: records  # cross-validation stops on 15% of the training records, or of their units
  threshold: record-f1  # the best AF F1 over the stopping records; or roc-corner, or 0.5

trainer:
  monitor: val_loss
  precision: 32-true
