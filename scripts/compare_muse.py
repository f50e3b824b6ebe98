"""Print our global intervals beside those that GE MUSE files state.

python scripts/compare_muse.py FILE.xml...
"""

import argparse
from pathlib import Path

import delineate
from delineate.readers.formats.xml.elements import parse_xml

STATED_FIELDS = {"pr_ms": "PRInterval", "qrs_ms": "QRSDuration", "qt_ms": "QTInterval"}


def compare(path: Path) -> list[str]:
    """Return a cell for the heart rate and for each interval: ours, then the file's."""
    root = parse_xml(path)
    result = delineate.analyze(delineate.read(path, lead="all"))
    found = {"VentricularRate": result.heart_rate}
    found |= {field: result.intervals[key] for key, field in STATED_FIELDS.items()}
    cells = []
    for field, value in found.items():
        ours = "none" if value is None else f"{value:.0f}"
        cells.append(f"{ours} / {root.findtext(f'RestingECGMeasurements/{field}', 'none')}")
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    files = parser.parse_args().files
    print("| Ours / MUSE | Beats a minute | PR, ms | QRS, ms | QT, ms |\n|---|---|---|---|---|")
    for path in files:
        print(f"| {' | '.join([path.name, *compare(path)])} |")


if __name__ == "__main__":
    main()
