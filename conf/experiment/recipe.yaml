# @package _global_
# The shipped model, from the public databases. Repeat the command with the same out= to carry on.
task: delineate.training.recipe.run_recipe

recipe:
  # Each stage is `delineate train` with these overrides. PREVIOUS is the stage before it.
  stages:
    marks:  # learns from marked waves alone
      - experiment=stage
      - data=marked
      - trainer.max_epochs=3
    teacher:  # also from a part of the unmarked databases, as the first stage labels them
      - experiment=stage
      - model.start_from=PREVIOUS
      - data.teacher=PREVIOUS
      - data.max_records=1800
      - data.composed_strips=5000
      - trainer.max_epochs=6
    labeler:  # from all of them, as the teacher labels them
      - experiment=stage
      - model.start_from=PREVIOUS
      - data.teacher=PREVIOUS
      - trainer.max_epochs=43
    quantised: [experiment=quantise, quantise.model=PREVIOUS]
    beat_types: [experiment=beat_types, beat_types.model=PREVIOUS]
    rules: [experiment=hospital_rules, rules.model=PREVIOUS]
  every_stage: []  # overrides for all of them, such as trainer.threads=1
