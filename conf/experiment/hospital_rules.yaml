# @package _global_
# Fits the rules as those of the shipped model were: on PTB-XL and the RDB as well as CinC2017.
defaults: [rules, _self_]

rules:
  ptbxl_leads: {I: 0.6, II: 0.6}
  rdb_leads: {I: 0.6, II: 1, V1: 0.4}
  tremor_share: 0.12
  max_train_records: 1200
  train_weight: 0.5
  thresholds:
    ventricular_fibrillation: null  # fitted on CUDB and VFDB
