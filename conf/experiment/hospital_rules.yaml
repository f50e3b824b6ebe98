# @package _global_
# Fits the rules as those of the shipped model were: on PTB-XL as well as CinC2017.
defaults: [rules, _self_]

rules:
  ptbxl_leads: {I: 0.6, II: 0.6}
  max_train_records: 2000
  train_weight: 0.5
