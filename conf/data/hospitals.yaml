# Everything that the shipped model learns from, the extra outputs included.
defaults: [base, _self_]

shares:
  ludb: 0.17
  qtdb: 0.06
  qtdb_odd_beats: 0.005
  rdb: 0.17
  cinc2017: 0.13
  ptbxl: 0.22
  svdb: 0.06
  cudb: 0.028
  vfdb: 0.022
  arrest: 0.008
  composed: 0.09
  simulated: 0.004
  nothing: 0.007
  other_signals: 0.018
  wrong_rate: 0.008
composed_strips: 16000
composed_unusual: 0.4
recorded_noise: true
augmentation: {muscle: 0.12, tremor: 0.16}
