# @package _global_
# Fits the rules of a model on CinC2017's train and val folds.
defaults:
  - /rules: default

task: delineate.training.rules.fit_rules
