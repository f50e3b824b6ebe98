model: null  # the model folder to fit rules for; null is the shipped one
findings: [p_waves, irregularity]  # leave one out to see what the other does alone
max_records: null  # of each fold
max_train_records: null
train_weight: 1  # of a record that the labeler may have seen, where one of a val fold weighs 1
ptbxl_leads: null  # the leads of PTB-XL to fit on beside CinC2017, each with its weight
rdb_leads: null  # the same for the RDB, which has most of the flutter and SVT
tremor_share: 0  # of CinC2017's normal records, which count once more with a simulated tremor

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
  # Without examples of one of these three, the model keeps the scorecard that it has.
  flutter:
    flutter: rises
    atrial_regularity: rises
    in_step: rises
    fibrillation: rises
    svt: either
    steady_pr_share: falls
    rr_change_share: falls
    rr_repeat_share: rises
    heart_rate_bpm: either
    noise: falls
  svt:
    svt: rises
    flutter: falls
    fibrillation: falls
    heart_rate_bpm: rises
    steady_pr_share: falls
    supraventricular_share: rises
    ectopic_share: falls  # what it adds to that is the V beats
    rr_change_share: falls
    noise: falls
  paced:
    paced: rises
    most_paced: rises
    qrs_ms: rises
    nn_change_share: falls
    heart_rate_bpm: either
    steady_pr_share: falls
    noise: falls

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
  steady_pr_share: 0.2  # "present" also needs P waves at a steady PR before this share of beats
  irregular: 0.5
  pattern: 0.08  # RR changes that shrink to this share at 2 or 3 beats' distance are not irregular
  af: null  # the probability from which AF is called; fitted for the best F1
  doubt: 0.05  # from this probability of AF, a rhythm is sinus only if nearly all PRs are steady
  episode_edge: 0.55  # in a long recording, a minute at this probability is AF,
  episode_mean: 0.6  # and so are 20 s at this one
  shortest_episode_s: 30
  # The scores from which these are called; fitted for the best F1.
  flutter: null
  flutter_not_af: null  # from here, even an irregular rhythm is flutter
  svt: null
  paced: null
  suspicion: 0.1  # from this score of flutter or SVT, a rhythm is not called sinus,
  paced_suspicion: 0.03  # nor from this one of pacing, which few sinus rhythms reach
  # The labeler's mean probability from which each of these is called.
  ventricular_fibrillation: 0.7
  not_ecg: 0.5
  wrong_rate: 0.5
