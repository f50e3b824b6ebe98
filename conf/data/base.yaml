batch_size: 64
steps_per_epoch: 1000

# Each source's share of the training strips. A source with none is not loaded.
shares:
  ludb: 0
  qtdb: 0
  qtdb_odd_beats: 0  # QTDB's premature beats, model-labelled by ecgpuwave
  rdb: 0
  cinc2017: 0  # model-labelled by the teacher
  ptbxl: 0  # model-labelled by the teacher's consensus of leads, within the record's statements
  svdb: 0  # excerpts around premature beats
  cudb: 0  # excerpts with and without ventricular fibrillation
  vfdb: 0  # excerpts of each of its rhythms
  arrest: 0  # simulated asystole and agonal beats
  folder: 0
  composed: 0  # the marked waves of the other sources, in new rhythms
  simulated: 0
  nothing: 0  # noise, drift and hum alone
  other_signals: 0  # simulated pulse waves, heart sounds, EEG and the like
  wrong_rate: 0  # LUDB and CinC2017, played much too fast or too slowly

composed_strips: 8000
composed_unusual: 0  # the share of their sinus rhythms that are made to resemble AF or flutter
simulated_strips: 400
refused_strips: 4000  # of each of arrest, other_signals and wrong_rate
max_records: null  # of each of rdb, cinc2017, ptbxl and svdb, to try a set-up
teacher: null  # a model folder; null is the shipped model
rdb_shares: {af: 0.18, flutter: 0.33, svt: 0.19, sinus: 0.3}
cinc2017_shares: {normal: 0.29, af: 0.33, other: 0.32, noisy: 0.06}
ptbxl_consensus: true  # false labels each lead from itself alone
ptbxl_shares:
  af: 0.28
  flutter: 0.045
  svt: 0.025
  av_block: 0.01
  paced: 0.05
  pac: 0.09
  pvc: 0.11
  sinus_tachycardia: 0.07
  other: 0.32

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
  muscle: 0
  tremor: 0
