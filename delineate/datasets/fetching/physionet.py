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
    "ptbxl": Source(
        "ptb-xl/1.0.3",
        "PTB-XL, Wagner et al.",
        # The copy at 500 Hz is five times the size, and nothing here reads it.
        r"LICENSE\.txt|(ptbxl_database|scp_statements)\.csv|records100/\d+/\d+_lr\.(hea|dat)",
    ),
    "chapman": Source(
        "ecg-arrhythmia/1.0.0",
        "Chapman-Shaoxing 12-lead ECG database, Zheng et al.",
        # Of its 45,152 records, the folds hold only some of the first 1,299.
        r"LICENSE\.txt|ConditionNames_SNOMED-CT\.csv"
        r"|WFDBRecords/\d+/\d+/JS0(0\d|1[0-2])\d\d\.(hea|mat)",
    ),
    "svdb": Source(
        "svdb/1.0.0",
        "MIT-BIH Supraventricular Arrhythmia Database, Greenwald",
        rf"{_LISTS}|\d+\.(hea|dat|atr)",
    ),
    "cudb": Source(
        "cudb/1.0.0",
        "Creighton University Ventricular Tachyarrhythmia Database, Nolle et al.",
        rf"{_LISTS}|cu\d+\.(hea|dat|atr)",
    ),
    "vfdb": Source(
        "vfdb/1.0.0",
        "MIT-BIH Malignant Ventricular Ectopy Database, Greenwald",
        rf"{_LISTS}|\d+\.(hea|dat|atr)",
    ),
    "nstdb": Source(
        "nstdb/1.0.0",
        "MIT-BIH Noise Stress Test Database, Moody et al.",
        r"(bw|em|ma)\.(hea|dat)",
    ),
}
