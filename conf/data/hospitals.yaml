# Everything that the shipped model learns from, the extra outputs included.
defaults: [base, _self_]

shares:
  ludb: 0.24
  qtdb: 0.08
  qtdb_odd_beats: 0.005
  cinc2017: 0.13
  ptbxl: 0.29
  svdb: 0.07
  cudb: 0.03
  composed: 0.11
  simulated: 0.005
  nothing: 0.01
  other_signals: 0.018
  wrong_rate: 0.012
composed_strips: 16000
composed_unusual: 0.4
recorded_noise: true
