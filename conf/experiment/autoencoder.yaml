# @package _global_
# The best model of Silva et al. (2023), as shipped.
defaults:
  - /baseline: common
  - _self_

baseline:
  method: autoencoder
  balance: true
  features:
    lcsd: true
  autoencoder:
    kind: supervised  # standard, denoising, sparse, robust, contractive, variational
    compression: 0.75  # the share of the waveform's 150 values that the code drops
    noise: 0.05  # denoising: SD of the noise on the standardised input
    sparsity: 1e-4  # sparse, supervised: weight of the code's L1 norm
    bandwidth: 1.0  # robust: SD of the correntropy kernel
    contraction: 1e-4  # contractive: weight of the Jacobian's squared norm
  classifier: mlp  # perceptron, svm, knn, cart
  neighbours: 5
  halve: false  # train the autoencoder on half of the records and the classifier on the rest
  optimiser: adam
  learning_rate: 2e-3
  batch_size: 512

trainer:
  max_epochs: 30
  patience: 5
