import json

import pytest
from hydra import compose, initialize_config_dir

from delineate import InputError
from delineate.bundled import CONF
from delineate.model import load_model
from delineate.training.command import main

SMOKE = "'experiment=smoke','data.steps_per_epoch=3','trainer.max_epochs=1'"


def compose_train(overrides):
    with initialize_config_dir(str(CONF), version_base="1.3"):
        return compose("train", list(overrides))


def test_each_stage_builds_on_the_one_before_and_none_on_the_shipped_model():
    stages = compose_train(["experiment=recipe"]).recipe.stages
    first, teacher, labeler, quantised, beat_types, rules = map(compose_train, stages.values())
    assert first.model.start_from is None
    assert not any(first.data.shares[name] for name in ("cinc2017", "ptbxl", "svdb"))
    sources = [stage.data.teacher for stage in (teacher, labeler)]
    sources += [stage.model.start_from for stage in (teacher, labeler)]
    sources += [quantised.quantise.model, beat_types.beat_types.model, rules.rules.model]
    assert set(sources) == {"PREVIOUS"}


def test_a_missing_database_is_reported_before_the_first_stage(tmp_path):
    with pytest.raises(InputError, match="delineate download ludb"):
        main(["experiment=recipe", f"out={tmp_path / 'run'}", f"data_root={tmp_path}"])
    assert not (tmp_path / "run/marks").exists()


def test_a_recipe_carries_on_after_the_stages_that_finished(database, tmp_path):
    out = tmp_path / "my run"
    stages = f"{{one:[{SMOKE}],two:[{SMOKE},'model.start_from=PREVIOUS']}}"
    command = ["experiment=recipe", "~recipe.stages", f"+recipe.stages={stages}"]
    command += [f"out={out}", f"data_root={database('rdb').parent}"]
    out.mkdir()
    (out / "two").write_text("a file, where the stage needs a folder")
    with pytest.raises(InputError, match="stage 'two' failed"):
        main(command)
    written = (out / "one/figures.json").stat().st_mtime_ns

    with pytest.raises(InputError, match="other settings"):
        main([*command, "seed=5"])
    (out / "two").unlink()
    main(command)
    assert (out / "one/figures.json").stat().st_mtime_ns == written
    assert load_model(out).id == load_model(out / "two").id != load_model(out / "one").id
    assert next(iter(json.loads((out / "figures.json").read_text())["figures"])) == "two.val_f1"
