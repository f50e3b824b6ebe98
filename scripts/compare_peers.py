"""Score delineate beside NeuroKit2 and openecg, on the same records with the same scorer.

Needs the `benchmark` extra. What the peers find is saved under --out by their version and by
the signal, and reused, so only the first run is slow.
"""

import argparse
import hashlib
import sys
from collections.abc import Callable
from functools import partial
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import pandas as pd
from peers import DELINEATORS, WAVE_COLUMNS, openecg_is_af

import delineate
from delineate.atomic import write_text
from delineate.datasets import cinc2017
from delineate.evaluation.output.files import write_json
from delineate.evaluation.output.markdown import format_figure, format_table
from delineate.evaluation.scoring.bootstrap import Scores
from delineate.evaluation.scoring.rhythm import score_rhythm
from delineate.evaluation.scoring.waves import WAVE_SETS, load_wave_set, score_waves
from delineate.model import load_model
from delineate.recording import Recording

Call = Callable[[Recording], pd.DataFrame]
Results = dict[str, dict[str, Scores]]  # by system, then by set of records


def name_version(peer: str) -> str:
    distribution, *method = peer.split()
    return " ".join([distribution, version(distribution), *method])


def saved(call: Call, nothing: pd.DataFrame, folder: Path) -> Call:
    """Wrap a peer's call so that each signal is run once. A peer that raises has found nothing."""

    def recall(recording: Recording) -> pd.DataFrame:
        digest = hashlib.sha256(recording.signal.tobytes()).hexdigest()[:16]
        path = folder / f"{recording.name}-{digest}.csv"
        if not path.exists():
            try:
                found = call(recording)
            except ImportError:
                raise
            except Exception as error:
                print(
                    f"{folder.parent.name} failed on {recording.name}: {error!r}", file=sys.stderr
                )
                found = nothing
            write_text(path, found.to_csv(index=False))
        return pd.read_csv(path)

    return recall


def peer_waves(peer: str, recording: Recording) -> pd.DataFrame:
    return DELINEATORS[peer](recording.signal, recording.fs)


def openecg_label(recording: Recording) -> pd.DataFrame:
    is_af = openecg_is_af(recording.signal, recording.fs)
    return pd.DataFrame({"label": ["AF" if is_af else "OTHER"]})


def compare(args: argparse.Namespace) -> Results:
    finders: dict[str, Call] = {}
    for peer in DELINEATORS:
        name = name_version(peer)
        nothing = pd.DataFrame(columns=WAVE_COLUMNS)
        finders[name] = saved(partial(peer_waves, peer), nothing, args.out / name / "waves")
    openecg, unreadable = name_version("openecg"), pd.DataFrame({"label": ["UNREADABLE"]})
    labellers = {openecg: saved(openecg_label, unreadable, args.out / openecg / "rhythm")}
    if not args.peers_only:
        analyze = partial(delineate.analyze, model=load_model(args.model))
        finders["delineate"] = lambda ecg: analyze(ecg).waves
        labellers["delineate"] = lambda ecg: pd.DataFrame({"label": [analyze(ecg).rhythm.label]})

    results: Results = {name: {} for name in finders}
    for part in WAVE_SETS:
        wave_set = load_wave_set(part, args.fold)
        for name, find_waves in finders.items():
            print(f"{wave_set.title}: {name}", file=sys.stderr)
            results[name][part] = score_waves(wave_set, wave_set.find_all(find_waves))
    records = cinc2017.load(args.fold)
    for name, label in labellers.items():
        print(f"CinC2017: {name}", file=sys.stderr)
        calls = pd.concat({record.name: label(record.read()) for record in records}).droplevel(1)
        calls["truth"] = [record.label for record in records]
        results[name]["cinc2017"] = score_rhythm("CinC2017", calls)
    return results


def format_comparison(results: Results) -> str:
    def table(corner: str, columns: dict[str, tuple[str, str]]) -> str:
        rows = [
            [name, *(format_figure(sets[part], figure) for part, figure in columns.values())]
            for name, sets in results.items()
            if all(part in sets for part, _ in columns.values())
        ]
        return format_table([corner, *columns], rows)

    titles = {part: next(iter(results.values()))[part].title for part in WAVE_SETS}
    in_af = {
        "Beats with P in AF and flutter": ("ludb_12", "p_in_af"),
        "P sensitivity in sinus rhythm": ("ludb_12", "p_sensitivity_in_sinus"),
    }
    af = {"AF vs rest": ("cinc2017", "rest.f1"), "AF vs N": ("cinc2017", "normal.f1")}
    tables = [
        table("F1", {title: (part, "f1") for part, title in titles.items()}),
        table("Strict F1", {title: (part, "strict_f1") for part, title in titles.items()}),
        table(titles["ludb_12"], in_af),
        table("CinC2017, F1", af),
    ]
    return "\n\n".join(tables) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fold", choices=("val", "test"), default="val")
    parser.add_argument("--model", type=Path, help="a model folder; by default the shipped one")
    parser.add_argument("--peers-only", action="store_true", help="leave delineate out")
    parser.add_argument("--out", type=Path, default=Path("outputs/peers"))
    args = parser.parse_args()
    try:
        results = compare(args)
    except (ImportError, PackageNotFoundError) as error:
        sys.exit(f'{error}; run `pip install ".[benchmark]"` in the project folder.')
    except delineate.InputError as error:
        sys.exit(str(error))
    text = format_comparison(results)
    write_text(args.out / f"{args.fold}.md", text)
    write_json(args.out / f"{args.fold}.json", results)
    print(text)


if __name__ == "__main__":
    main()
