"""`delineate train` and `delineate evaluate`, whose arguments belong to Hydra."""

import typer

from delineate.cli.extras import require_extra

PASS_THROUGH = {
    "allow_extra_args": True,
    "allow_interspersed_args": False,
    "ignore_unknown_options": True,
}


def train(context: typer.Context) -> None:
    """Train a model. Takes Hydra overrides, and --multirun for a sweep."""
    require_extra("train", "Training")
    from delineate.evaluation.fine_tune import compare_with_start
    from delineate.training.command import main

    main(context.args, afterwards=compare_with_start)


def evaluate(context: typer.Context) -> None:
    """Score a model on the public databases or your own records. Takes Hydra overrides."""
    require_extra("train", "Evaluation")
    from delineate.evaluation.command import main

    main(context.args)
