#!/usr/bin/env bash
# Rebuilds checkpoints/ from the public databases. Run it again to carry on after an interruption.
# Usage: scripts/rebuild_checkpoints.sh [WORK_FOLDER [TARGET_FOLDER]]
set -euo pipefail
work=${1:-outputs/rebuild}
target=${2:-$(dirname "$0")/../checkpoints}
export OMP_NUM_THREADS=1 # one core trains the labeler, the other the published methods

# stage NAME OVERRIDE... trains into $work/NAME, unless that has finished.
stage() {
  [[ -f $work/$1/figures.json ]] || delineate train "out='$work/$1'" "${@:2}"
}

# self_train NAME TEACHER OVERRIDE... carries on from a stage, which also labels CinC2017.
self_train() {
  stage "$1" data=self_training "data.teacher='$work/$2'" "model.start_from='$work/$2'" \
    trainer.keep=last trainer.patience=null "${@:3}"
}

# on_hospitals NAME TEACHER OVERRIDE... adds PTB-XL, SVDB and CUDB, and the extra outputs.
on_hospitals() {
  stage "$1" data=hospitals "data.teacher='$work/$2'" "model.start_from='$work/$2'" \
    trainer.keep=last trainer.patience=null \
    model.optimizer.judgement_weight=0.3 model.optimizer.learning_rate=3e-3 "${@:3}"
}

published_methods() {
  for method in autoencoder jitter-mlp srqa; do
    stage "$method" "experiment=$method" "baseline.labeler='$work/second'" \
      "baseline.cache='$work/cache'" trainer.enable_progress_bar=false
  done
}

stage first experiment=short
self_train second first seed=1 trainer.max_epochs=7
published_methods &
beside=$!
self_train third second seed=2 trainer.max_epochs=42 data.composed_strips=12000
self_train fourth third seed=3 trainer.max_epochs=34 data.composed_strips=12000 \
  data.composed_unusual=0.5 data.shares.composed=0.2
on_hospitals fifth fourth seed=4 trainer.max_epochs=12
on_hospitals sixth fifth seed=5 trainer.max_epochs=54
on_hospitals seventh sixth seed=6 trainer.max_epochs=7 model.optimizer.learning_rate=1e-3 \
  data.augmentation.muscle=0.2
stage quantised experiment=quantise "quantise.model='$work/seventh'"
stage beat_types experiment=beat_types "beat_types.model='$work/quantised'"
stage rules experiment=hospital_rules "rules.model='$work/beat_types'"
wait $beside

mkdir -p "$target/baselines"
cp "$work"/rules/model/* "$target"
cp "$work"/*/model/baselines/*.safetensors "$target/baselines"
