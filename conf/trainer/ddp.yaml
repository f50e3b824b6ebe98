# One process a device, each with batches of its own.
defaults: [default, _self_]

devices: 2
strategy: ddp_spawn
threads: 1
