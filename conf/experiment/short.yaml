# @package _global_
# A few minutes on one core: the first teacher, and the base of ablations.
data: {steps_per_epoch: 2500, composed_strips: 3000}
trainer: {max_epochs: 1}
