model: null  # the model folder to fit rules for; null is the shipped one
findings: [p_waves, irregularity]  # leave one out to see what the other does alone
max_records: null  # of each fold
max_train_records: null
train_weight: 1  # of a record that the labeler may have seen, where one of a val fold weighs 1
ptbxl_leads: null  # the leads of PTB-XL to fit on beside CinC2017, each with its weight

# What each finding reads, and whether its score rises or falls with it.
measurements:
  p_waves:
    p_wave_share: rises
    steady_pr_share: rises
    atrial_likeness: rises
    fibrillation: falls
    least_fibrillation: falls
  irregularity:
    rr_change_share: rises
    rr_unpatterned_share: rises
    rr_calm_change_share: rises
    rr_steady_share: falls
    rr_repeat_share: falls
    rr_correlation: either
    heart_rate_bpm: either
    odd_qrs_share: falls  # premature and false beats are irregular without being AF
    noise: falls
    nn_change_share: rises  # between conducted beats
    nn_steady_share: falls
    ectopic_share: falls
    flutter: falls
  quality:
    readable_share: rises
    noise: falls
    qrs_likeness: rises
    odd_qrs_share: falls

ridge: 1.0
# The two findings are fitted together to tell AF from all else. With this weight, each also has to
# tell AF from normal on its own, which keeps its meaning.
alone_weight: 0.03
excerpt_s: 10  # each record also counts as an excerpt of this length,
excerpt_weight: 0.3  # with this weight, so that short strips are judged well too
unreadable_share: 0.01  # of normal and AF records, which sets the quality threshold

# null is fitted.
thresholds:
  noise: 0.6  # a stretch whose windows are likelier than this to be noise is unreadable
  quality: null  # a lower score is UNREADABLE
  p_present: 0.5
  p_absent: 0.5  # between the two, P waves are "unclear"
  steady_pr_share: 0.35  # "present" also needs P waves at a steady PR before this share of beats
  irregular: 0.5
  pattern: 0.08  # RR changes that shrink to this share at 2 or 3 beats' distance are not irregular
  af: null  # the probability from which AF is called; fitted for the best F1
  doubt: 0.02  # from this probability of AF, a rhythm is not called sinus
  episode_edge: 0.4  # an episode lasts while the probability stays above this,
  episode_mean: 0.6  # and must average this
  shortest_episode_s: 30
  # The labeler's mean probability from which each of these is called.
  flutter: 0.1
  flutter_not_af: 0.5  # from here, even an irregular rhythm is flutter
  svt: 0.2
  ventricular_fibrillation: 0.7
  paced: 0.5
  suspicion: 0.2  # from this score of any of these three, a rhythm is not called sinus
  not_ecg: 0.5
  wrong_rate: 0.6
