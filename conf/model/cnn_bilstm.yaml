network:
  _target_: delineate.training.network.CnnBiLstm
  fine: 24  # channels at 74 steps
  coarse: 48  # channels at 37 steps
  deep: 80  # channels at 19 steps, which the LSTM reads; with 0 it reads the 37
  hidden: 48  # of each direction of the LSTM
  depth: 2  # residual blocks at 37 steps
  magnifiers: 8  # fixed filters for faint waves
  extra_outputs: true  # appearances and beat types; kept only if the data teaches them

preprocessing:
  wavelet: bior4.4
  threshold: 0.15  # as a share of the universal threshold
  scale_floor: 0.5  # keeps a long pause from being magnified
  sparse_windows: true  # windows barely overlap; false gives nearly every beat its own

optimizer:
  learning_rate: 4.0e-3
  weight_decay: 0.05
  judgement_weight: 0.15  # of the loss on fibrillation and noise
  appearance_weight: 0.4
  beat_type_weight: 0.1
  narrowest_hidden: 16  # layers so wide train with Muon, and narrower ones with AdamW

# A model folder, or "shipped", to fine-tune. It keeps its sizes, wavelet, threshold and windows.
start_from: null
