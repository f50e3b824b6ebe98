defaults:
  - runs: default
  - _self_
  - data: public
  - model: cnn_bilstm
  - trainer: default
  - experiment: null

task: delineate.training.labeler.train_labeler
seed: 0
data_root: ${oc.env:DELINEATE_DATA,data}
