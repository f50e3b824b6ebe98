# Everything that the shipped model learns from, the extra outputs included. Shares are relative.
defaults: [base, _self_]

shares:
  ludb: 0.17
  qtdb: 0.07
  qtdb_odd_beats: 0.005
  rdb: 0.22
  cinc2017: 0.17
  ptbxl: 0.25
  svdb: 0.07
  cudb: 0.045
  vfdb: 0.035
  arrest: 0.009
  composed: 0.1
  simulated: 0.004
  nothing: 0.007
  other_signals: 0.02
  wrong_rate: 0.008
composed_strips: 16000
composed_unusual: 0.4
recorded_noise: true
# More of these costs accuracy: a stretch hides the rate of flutter, and a tremor mimics its waves.
augmentation: {stretch: 1.15, muscle: 0.1, tremor: 0.07}
