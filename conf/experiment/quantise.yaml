# @package _global_
# Makes a trained model faster. Fit its beat classifier and its rules afterwards.
task: delineate.training.quantisation.quantise_model

quantise:
  model: ???  # the folder of a training run
  layers: [waves, beats, refine]  # the first layers see faint P waves, and keep their precision
  windows: 2000  # of LUDB's train fold, to find each layer's range
