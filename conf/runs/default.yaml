# @package _global_
# Where a run or a sweep is written. Naming the same folder again resumes the training in it.
out: outputs/${now:%Y-%m-%d_%H-%M-%S}

hydra:
  run:
    dir: ${out}
  sweep:
    dir: ${out}
  job:
    name: run
    chdir: false
  help:
    app_name: delineate
    header: Override any key below as key=value, and a group as group=option.
    footer: --multirun sweeps over lists, as in seed=1,2.
  callbacks:
    rank:
      _target_: delineate.training.hydra_app.RankRuns
