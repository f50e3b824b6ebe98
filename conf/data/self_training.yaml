# As public, with CinC2017's train fold labelled by a teacher.
defaults: [base, _self_]

shares:
  ludb: 0.33
  qtdb: 0.11
  qtdb_odd_beats: 0.04
  cinc2017: 0.33
  composed: 0.16
  simulated: 0.01
  nothing: 0.02
recorded_noise: true
