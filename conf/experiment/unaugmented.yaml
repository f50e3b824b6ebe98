# @package _global_
# As short, on the marked leads alone and as they were recorded.
defaults: [short, _self_]

data:
  shares: {qtdb_odd_beats: 0, composed: 0, simulated: 0, nothing: 0}
  augmentation: {stretch: 1, mix_leads: 0, filter: 0, noise: 0, damage: 0, invert: 0}
