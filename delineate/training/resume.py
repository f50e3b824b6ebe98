"""Whether a folder's run may be carried on: only with the settings and the data that it had."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from omegaconf import DictConfig, OmegaConf

from delineate.atomic import write_text
from delineate.datasets.fetching.physionet import SOURCES
from delineate.datasets.records.folder import list_headers
from delineate.errors import InputError
from delineate.model import load_model
from delineate.training.hydra_app import list_overridden_keys

_SETTINGS, _DATA = "settings.json", "data.json"
_FREE_ON_RESUME = ("out", "trainer", "data_root")
# What a key was in runs of earlier releases, which lacked it or had another default. Such a run
# carries on as it began.
_FORMER_VALUES = {
    "model.network.extra_outputs": False,
    "model.network.fine": 32,
    "model.network.coarse": 64,
    "model.network.deep": 0,
    "model.network.hidden": 64,
    "model.network.depth": 3,
    "model.optimizer.narrowest_hidden": 32,
    "model.preprocessing.scale_floor": 0.0,
    "model.preprocessing.sparse_windows": False,
    "data.augmentation.stretch": 1.3,
    "data.augmentation.muscle": 0,
    "data.augmentation.tremor": 0,
    "data.shares.rdb": 0,
    "data.shares.vfdb": 0,
    "data.shares.arrest": 0,
}
# The former shares of data=hospitals. A run that lacks one of these keys had no such source.
_FORMER_SHARES = {
    "data.shares.ludb": 0.24,
    "data.shares.qtdb": 0.08,
    "data.shares.cinc2017": 0.13,
    "data.shares.ptbxl": 0.29,
    "data.shares.svdb": 0.07,
    "data.shares.cudb": 0.03,
    "data.shares.composed": 0.11,
    "data.shares.simulated": 0.005,
    "data.shares.nothing": 0.01,
    "data.shares.other_signals": 0.018,
    "data.shares.wrong_rate": 0.012,
}
_TAUGHT_BY_TEACHER = ("cinc2017", "ptbxl", "svdb")
_ABSENT = "absent"


def claim_folder(cfg: DictConfig, out: Path) -> None:
    """Record a run's settings and data in `out`, or check them against the run that is there."""
    has_stages = "recipe" in cfg and any(out.glob(f"*/{_SETTINGS}"))
    has_work = has_stages or (out / "checkpoints").exists() or (out / "model").exists()
    if has_work:
        _match_settings(cfg, out)
    data = _digest_data(cfg)
    if has_work and (out / _DATA).exists():
        _match_data(data, out)
    write_text(out / _SETTINGS, json.dumps(_list_settings(cfg), indent=2) + "\n")
    write_text(out / _DATA, json.dumps(data, indent=2) + "\n")


def _list_settings(cfg: DictConfig) -> dict[str, Any]:
    settings = OmegaConf.to_container(cfg, resolve=True, throw_on_missing=True)
    assert isinstance(settings, dict)
    return {str(key): value for key, value in settings.items() if key not in _FREE_ON_RESUME}


def _flatten(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in settings.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _match_settings(cfg: DictConfig, out: Path) -> None:
    """Refuse settings other than the stored ones. A key that is newer than the run may be there."""
    remedy = "repeat its command to resume it, or name a new folder with out=..."
    try:
        stored = dict(_flatten(json.loads((out / _SETTINGS).read_text())))
    except (FileNotFoundError, ValueError, AttributeError) as error:
        raise InputError(
            f"{out} holds a run with other settings, or its {_SETTINGS} is lost; "
            "name a new folder with out=..."
        ) from error
    overridden = list_overridden_keys()
    stored_shares = {key: share for key, share in _FORMER_SHARES.items() if key in stored}
    for key, former in (_FORMER_VALUES | stored_shares).items():
        is_default = key not in overridden and OmegaConf.select(cfg, key) is not None
        if is_default and stored.setdefault(key, former) == former:
            OmegaConf.update(cfg, key, former)
    given = dict(_flatten(_list_settings(cfg)))
    for key in [*stored, *(key for key in given if key in overridden)]:
        was, now = stored.get(key, _ABSENT), given.get(key, _ABSENT)
        if was != now:
            raise InputError(
                f"{out} holds a run with other settings ({key} was {was}, and is {now}); {remedy}"
            )


def _match_data(data: Mapping[str, str], out: Path) -> None:
    stored = json.loads((out / _DATA).read_text())
    changed = sorted(name for name in stored.keys() | data if stored.get(name) != data.get(name))
    if changed:
        first = changed[0]
        how = "is new" if first not in stored else "is gone" if first not in data else "differs"
        more = f", and {len(changed) - 1} more" if len(changed) > 1 else ""
        raise InputError(
            f"The data has changed since the run in {out} began ({first} {how}{more}); "
            "put it back to resume the run, or name a new folder with out=..."
        )


def _digest_data(cfg: DictConfig) -> dict[str, str]:
    """Return a digest of each database, teacher and record of the user's that a run reads."""
    digests = {}
    for name in _list_databases(cfg):
        files = (Path(str(cfg.data_root)) / name).rglob("[!.]*")
        digests[f"database {name}"] = _digest_files(files)
    if _trains_labeler(cfg):
        if any(cfg.data.shares.get(name) for name in _TAUGHT_BY_TEACHER):
            digests["the teacher"] = load_model(cfg.data.teacher).id
        for key in ("folder", "val_folder") if cfg.data.shares.folder else ():
            digests |= _digest_records(key, cfg.data[key], cfg.data.extension)
    return digests


def _trains_labeler(cfg: DictConfig) -> bool:
    return not any(key in cfg for key in ("baseline", "paper", "rules", "beat_types", "recipe"))


def _list_databases(cfg: DictConfig) -> list[str]:
    if "baseline" in cfg:
        return [cfg.baseline.dataset]
    if "paper" in cfg:
        return {"ludb": ["ludb"], "simulated": []}.get(cfg.paper.records, ["qtdb"])
    if not _trains_labeler(cfg):
        return []  # the rules and the beat classifier are fitted afresh, and a stage checks its own
    used = {name.split("_")[0] for name, share in cfg.data.shares.items() if share}
    if cfg.data.recorded_noise:
        used.add("nstdb")
    return [name for name in (*SOURCES, "rdb") if name in used]


def _digest_records(key: str, folder: str | None, extension: str) -> dict[str, str]:
    digests = {}
    for header in list_headers(Path(str(folder)), extension) if folder else ():
        lines = header.read_text(errors="replace").splitlines()
        described = [line.split()[0] for line in lines if line.strip() and line[0] != "#"]
        signals = [header.parent / name for name in described[1:]]
        marks = [header.with_suffix(f".{ending}") for ending in (extension, "beats")]
        name = header.relative_to(str(folder)).with_suffix("").as_posix()
        digests[f"record {name} of data.{key}"] = _digest_files({header, *signals, *marks})
    return digests


def _digest_files(paths: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for path in sorted(paths):
        if path.is_file():
            with path.open("rb") as file:
                digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()[:16]
