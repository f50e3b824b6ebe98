batch_size: 64
steps_per_epoch: 1000

# Each source's share of the training strips. A source with none is not loaded.
shares:
  ludb: 0
  qtdb: 0
  qtdb_odd_beats: 0  # QTDB's premature beats, model-labelled by ecgpuwave
  cinc2017: 0  # model-labelled by the teacher
  folder: 0
  composed: 0  # the marked waves of the other sources, in new rhythms
  simulated: 0
  nothing: 0  # noise, drift and hum alone

composed_strips: 8000
composed_unusual: 0  # the share of their sinus rhythms that are made to resemble AF or flutter
simulated_strips: 400
teacher: null  # a model folder; null is the shipped model
cinc2017_shares: {normal: 0.29, af: 0.33, other: 0.32, noisy: 0.06}

# Your own WFDB records, each with wave annotations in NAME.<extension>.
folder: null
val_folder: null  # null holds out a fifth of the folder
extension: waves
lead: null

recorded_noise: false  # NSTDB's first half, as well as generated noise
augmentation:
  stretch: 1.3  # the largest factor; the others are chances
  mix_leads: 0.3
  filter: 0.3
  noise: 0.55
  damage: 0.12
  invert: 0.15
