# Your own records. No public database is needed.
defaults: [base, _self_]

beat_types: false  # true also teaches the types of the annotated beats
steps_per_epoch: 100
composed_strips: 500
simulated_strips: 100
shares: {folder: 0.75, composed: 0.15, simulated: 0.05, nothing: 0.05}
