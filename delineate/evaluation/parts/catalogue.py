"""The parts by name. Those of one database run together, so that each record is analysed once."""

from collections.abc import Callable, Mapping, Sequence

from delineate.evaluation.parts import (
    long_records,
    marked_leads,
    normal_records,
    resting_records,
    short_records,
)
from delineate.evaluation.parts.setup import Evaluation, Results, Scorer

# Loads a database's records, so that a missing one is reported before the long work.
Preparer = Callable[[Sequence[str], Evaluation], Scorer]

PARTS: dict[str, Preparer] = {
    "ludb_ii": marked_leads.prepare_ludb,
    "ludb_12": marked_leads.prepare_ludb,
    "ludb_all": marked_leads.prepare_ludb,
    "qtdb": marked_leads.prepare_qtdb,
    "noise_ii": marked_leads.prepare_ludb,
    "noise_12": marked_leads.prepare_ludb,
    "mitdb": long_records.prepare_mitdb,
    "svdb": long_records.prepare_svdb,
    "svdb_all": long_records.prepare_svdb,
    "cudb": long_records.prepare_cudb,
    "vfdb": long_records.prepare_vfdb,
    "cinc2017": short_records.prepare_cinc2017,
    "cpsc2018_ii": short_records.prepare_cpsc2018,
    "cpsc2018_i": short_records.prepare_cpsc2018,
    "ptbxl_i": short_records.prepare_ptbxl,
    "ptbxl_ii": short_records.prepare_ptbxl,
    "ptbxl_all": short_records.prepare_ptbxl,
    "chapman_i": short_records.prepare_chapman,
    "chapman_ii": short_records.prepare_chapman,
    "chapman_all": short_records.prepare_chapman,
    "rdb_i": resting_records.prepare_rdb,
    "rdb_ii": resting_records.prepare_rdb,
    "rdb_all": resting_records.prepare_rdb,
    "normal": normal_records.prepare_normal,
    "tremor": normal_records.prepare_normal,
}
TEST_ONLY = ("cpsc2018_ii", "cpsc2018_i")
NEED_NOISE = ("noise_ii", "noise_12")


def group_parts(parts: Sequence[str]) -> dict[Preparer, list[str]]:
    """Gather the parts by database, in the order of their first mention."""
    groups: dict[Preparer, list[str]] = {}
    for part in parts:
        groups.setdefault(PARTS[part], []).append(part)
    return groups


def gather_results(by_part: Mapping[str, Results]) -> Results:
    """Return every part's scores, and after them those that pool two databases."""
    results = {name: scores for scored in by_part.values() for name, scores in scored.items()}
    return results | long_records.pool_events(by_part) | short_records.pool_findings(by_part)
