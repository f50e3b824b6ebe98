monitor: val_f1
patience: 10  # epochs without a better score before stopping; null never stops
keep: best  # or last
threads: null
precision: auto  # bfloat16 where the hardware has it

# These, and any that you add with +trainer.KEY=..., go to Lightning's Trainer.
max_epochs: 15
accelerator: auto  # a GPU where there is one
devices: 1
strategy: auto
enable_progress_bar: true
log_every_n_steps: 50
