# The train folds of LUDB and QTDB.
defaults: [base, _self_]

shares: {ludb: 0.48, qtdb: 0.16, qtdb_odd_beats: 0.05, composed: 0.26, simulated: 0.02, nothing: 0.03}
recorded_noise: true
