"""Where PhysioNet publishes each database."""

from dataclasses import dataclass

PHYSIONET = "https://physionet.org/files"


@dataclass(frozen=True)
class Source:
    """The files of one database.

    Attributes:
        project: The project and its version, as a folder of the server.
        pattern: Picks the files among those in the project's list of checksums.
        subfolder: The part of the project that holds the database.
        names: The files, for a project that need not have such a list.
    """

    project: str
    credit: str
    pattern: str = ""
    subfolder: str = ""
    names: tuple[str, ...] = ()


_LISTS = r"RECORDS|ANNOTATORS|LICENSE\.txt"

SOURCES = {
    "ludb": Source(
        "ludb/1.0.1",
        "Lobachevsky University Electrocardiography Database, Kalyakulina et al.",
        rf"{_LISTS}|ludb\.csv|data/\d+\.\w+",
    ),
    "qtdb": Source(
        "qtdb/1.0.0",
        "QT Database, Laguna et al.",
        rf"{_LISTS}|sel\w+\.(hea|dat|atr|man|q[12]c|qt[12]|pu[01]?)",
    ),
    "cinc2017": Source(
        "challenge-2017/1.0.0",
        "PhysioNet/CinC Challenge 2017, Clifford et al.",
        names=("training2017.zip", "REFERENCE-v3.csv"),
    ),
    "cpsc2018": Source(
        "challenge-2020/1.0.2",
        "China Physiological Signal Challenge 2018, Liu et al.",
        r"g\d+/A\d+\.(hea|mat)",
        subfolder="training/cpsc_2018/",
    ),
    "mitdb": Source(
        "mitdb/1.0.0",
        "MIT-BIH Arrhythmia Database, Moody and Mark",
        rf"{_LISTS}|\d+\.(hea|dat|atr)",
    ),
    "afdb": Source(
        "afdb/1.0.0",
        "MIT-BIH Atrial Fibrillation Database, Moody and Mark",
        rf"{_LISTS}|\d+\.(hea|dat|atr|qrsc?)",
    ),
    "nstdb": Source(
        "nstdb/1.0.0",
        "MIT-BIH Noise Stress Test Database, Moody et al.",
        r"(bw|em|ma)\.(hea|dat)",
    ),
}
