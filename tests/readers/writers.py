"""For each format, a function that writes leads as a file of that format.

Each takes a folder and the leads by name, in whole microvolts at 250 Hz, and returns the path.
Wherever the format has room for a patient, it is Jo Quibble.
"""

import base64
import binascii
import gzip
import json
import struct
import zipfile
import zlib

import edfio
import h5py
import mne
import numpy as np
import openpyxl
import wfdb
from pydicom import uid
from pydicom.dataset import Dataset, FileMetaDataset
from scipy.io import savemat

FS = 250
PATIENT = "Jo Quibble"


def stack(leads):
    return np.column_stack(list(leads.values()))


def save(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def write_wfdb(folder, leads, fmt="16"):
    n = len(leads)
    wfdb.wrsamp(
        "ecg",
        FS,
        ["mV"] * n,
        list(leads),
        d_signal=stack(leads).astype(int),
        fmt=[fmt] * n,
        adc_gain=[1000] * n,
        baseline=[0] * n,
        comments=[PATIENT],
        write_dir=str(folder),
    )
    return folder / "ecg.hea"


def table_rows(leads):
    heading = ["time (s)", *(f"{name} (uV)" for name in leads)]
    return [["Name", PATIENT], heading, *([i / FS, *row] for i, row in enumerate(stack(leads)))]


def write_text(folder, leads):
    lines = [",".join(map(str, row)) for row in table_rows(leads)]
    return save(folder / "ecg.csv", "\n".join(lines) + "\n")


def write_gzip(folder, leads):
    plain = write_text(folder, leads)
    packed = save(folder / "ecg.csv.gz", gzip.compress(plain.read_bytes()))
    plain.unlink()
    return packed


def write_zip(folder, leads):
    plain = write_text(folder, leads)
    with zipfile.ZipFile(folder / "ecg.zip", "w") as archive:
        archive.write(plain, "electrocardiograms/ecg.csv")
    plain.unlink()
    return folder / "ecg.zip"


def write_excel(folder, leads):
    workbook = openpyxl.Workbook()
    for row in table_rows(leads):
        workbook.active.append(row)
    workbook.save(folder / "ecg.xlsx")
    return folder / "ecg.xlsx"


def write_edf(folder, leads, record_s=1):
    whole = {"physical_range": (-32768, 32767), "physical_dimension": "uV"}
    signals = [edfio.EdfSignal(own, FS, label=name, **whole) for name, own in leads.items()]
    patient = edfio.Patient(name=PATIENT.replace(" ", "_"))
    edf = edfio.Edf(signals, patient=patient, data_record_duration=record_s)
    return save(folder / "ecg.edf", edf.to_bytes())


def dataset(**attributes):
    made = Dataset()
    made.update(attributes)
    return made


def dicom_group(leads, **attributes):
    channels = [
        dataset(
            ChannelLabel=name,
            ChannelSensitivity=1,
            ChannelSensitivityUnitsSequence=[dataset(CodeValue="uV")],
        )
        for name in leads
    ]
    group = dataset(
        WaveformOriginality="ORIGINAL",
        NumberOfWaveformChannels=len(leads),
        NumberOfWaveformSamples=len(stack(leads)),
        SamplingFrequency=FS,
        ChannelDefinitionSequence=channels,
        WaveformBitsAllocated=16,
        WaveformSampleInterpretation="SS",
    )
    group.update(attributes)
    group.add_new("WaveformData", "OW", stack(leads).astype("<i2").tobytes())
    return group


def save_dicom(path, groups, syntax=uid.ExplicitVRLittleEndian):
    file = dataset(PatientName=PATIENT, WaveformSequence=groups, SOPInstanceUID="1.2.3")
    file.SOPClassUID = uid.GeneralECGWaveformStorage
    file.file_meta = FileMetaDataset()
    file.file_meta.TransferSyntaxUID = syntax
    file.save_as(path, enforce_file_format=True)
    return path


def write_dicom(folder, leads):
    return save_dicom(folder / "ecg.dcm", [dicom_group(leads)])


def write_alivecor(folder, leads):
    tags = {"I": b"ecg ", "II": b"ecg2", "V1": b"ecg7"}
    blocks = [(b"info", PATIENT.encode()), (b"fmt ", struct.pack("<BHH3x", 1, FS, 1000))]
    blocks += [(tags[name], own.astype("<i2").tobytes()) for name, own in leads.items()]
    data = b"ALIVE\0\0\0\4\0\0\0"
    for tag, content in blocks:
        block = tag + struct.pack("<I", len(content)) + content
        data += block + struct.pack("<I", sum(block))
    return save(folder / "ecg.atc", data)


def variables(leads):
    return {"ecg": stack(leads), "fs": FS, "leads": list(leads), "units": "uV", "name": PATIENT}


def write_matlab(folder, leads):
    savemat(folder / "ecg.mat", variables(leads))
    return folder / "ecg.mat"


def put_variable(group, name, value):
    """Store a value as MATLAB does with -v7.3."""
    if isinstance(value, dict):
        node, kind = group.create_group(name), "struct"
        for field, item in value.items():
            put_variable(node, field, item)
    elif isinstance(value, list):
        store = group.file.require_group("#refs#")
        cells = [[put_variable(store, str(len(store)), item).ref] for item in value]
        node, kind = group.create_dataset(name, data=cells, dtype=h5py.ref_dtype), "cell"
    elif isinstance(value, str):
        codes = [[ord(letter)] for letter in value]
        node, kind = group.create_dataset(name, data=codes, dtype="u2"), "char"
    else:
        matrix = np.atleast_2d(value).astype(float).T
        node, kind = group.create_dataset(name, data=matrix, compression="gzip"), "double"
    node.attrs["MATLAB_class"] = np.bytes_(kind)
    return node


def save_matlab_73(path, contents):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in contents.items():
            put_variable(file, name, value)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    return path


def write_matlab_73(folder, leads):
    return save_matlab_73(folder / "ecg.mat", variables(leads))


def write_npz(folder, leads):
    np.savez(folder / "ecg.npz", **variables(leads))
    return folder / "ecg.npz"


def write_npy(folder, leads):
    time = np.arange(len(stack(leads))) / FS
    names = ["time_s", *(f"{name}_uV" for name in leads)]
    np.save(folder / "ecg.npy", np.rec.fromarrays([time, *leads.values()], names=names))
    return folder / "ecg.npy"


def muse_waveform(leads, kind="Rhythm", gain=1, offset_ms=0):
    parts = []
    for name, own in leads.items():
        data = own.astype("<i2").tobytes()
        parts.append(
            f"<LeadData><LeadTimeOffset>{offset_ms}</LeadTimeOffset>"
            f"<LeadSampleCountTotal>{len(own)}</LeadSampleCountTotal>"
            f"<LeadAmplitudeUnitsPerBit>{gain}</LeadAmplitudeUnitsPerBit>"
            f"<LeadAmplitudeUnits>MICROVOLTS</LeadAmplitudeUnits><LeadID>{name}</LeadID>"
            f"<LeadDataCRC32>{zlib.crc32(data)}</LeadDataCRC32>"
            f"<WaveFormData>\n{base64.encodebytes(data).decode()}</WaveFormData></LeadData>"
        )
    return (
        f"<Waveform><WaveformType>{kind}</WaveformType><SampleBase>{FS // 10}</SampleBase>"
        f"<SampleExponent>1</SampleExponent>{''.join(parts)}</Waveform>"
    )


def muse_text(*waveforms):
    return (
        '<?xml version="1.0" encoding="ISO-8859-1"?>\n<!DOCTYPE RestingECG SYSTEM "restecg.dtd">\n'
        f"<RestingECG><PatientLastName>{PATIENT}</PatientLastName>{''.join(waveforms)}</RestingECG>"
    )


def write_muse(folder, leads):
    return save(folder / "ecg.xml", muse_text(muse_waveform(leads)))


def aecg_set(leads, head='value="20240101100000"', origin='value="0" unit="uV"', scale="1"):
    sequences = [
        f'<code code="TIME_ABSOLUTE"/><value><head {head}/><increment value="4" unit="ms"/></value>'
    ]
    sequences += [
        f'<code code="MDC_ECG_LEAD_{name}"/><value><origin {origin}/>'
        f'<scale value="{scale}" unit="uV"/>'
        f"<digits>{' '.join(map(str, own.astype(int)))}</digits></value>"
        for name, own in leads.items()
    ]
    inner = "".join(f"<component><sequence>{own}</sequence></component>" for own in sequences)
    return f"<component><sequenceSet>{inner}</sequenceSet></component>"


def aecg_text(*series):
    """Each series is its code and its content."""
    parts = [
        f'<component><series><code code="{c}"/>{own}</series></component>' for c, own in series
    ]
    root = '<AnnotatedECG xmlns="urn:hl7-org:v3">'
    return f"{root}<name>{PATIENT}</name>{''.join(parts)}</AnnotatedECG>"


def write_aecg(folder, leads):
    return save(folder / "ecg.xml", aecg_text(("RHYTHM", aecg_set(leads))))


def ishne_bytes(samples, codes, fs=FS, nanovolts=1000, remark=b"", n_stated=None):
    n_stated = len(samples) if n_stated is None else n_stated
    unused = [-9] * (12 - len(codes))
    header = struct.pack("<4ih", len(remark), n_stated, 522, 522 + len(remark), 1)
    header += PATIENT.encode().ljust(128, b"\0")
    header += struct.pack("<13h24x", len(codes), *codes, *unused)
    header += struct.pack("<12h42xh248x", *[nanovolts] * len(codes), *unused, fs) + remark
    checksum = struct.pack("<H", binascii.crc_hqx(header, 0xFFFF))
    return b"ISHNE1.0" + checksum + header + samples.astype("<i2").tobytes()


def write_ishne(folder, leads):
    codes = [{"I": 5, "II": 6, "V1": 11}[name] for name in leads]
    return save(folder / "ecg.ecg", ishne_bytes(stack(leads), codes))


def write_biopac(folder, leads):
    """Write revision 38 of the format, as AcqKnowledge 3.7 for Windows does."""
    samples = stack(leads).astype("<i2")
    data = struct.pack("<hiih4xd", 0, 38, 1894, len(leads), 1000 / FS).ljust(1894, b"\0")
    for number, name in enumerate(leads):
        channel = struct.pack("<ih40s22x20s", 252, number, name.encode(), b"mV")
        channel += struct.pack("<iddh", len(samples), 0.001, 0, number)
        data += channel.ljust(250, b"\0") + struct.pack("<h", 1)
    data += struct.pack("<hh", 4, 0) + struct.pack("<hh", 2, 2) * len(leads)
    return save(folder / "ecg.acq", data + samples.tobytes() + bytes(8))


def withings_text(*signals):
    rows = [
        f'"2024-01-01 08:00:00",ECG,{FS},{len(own) // FS},1,"{",".join(map(str, own.astype(int)))}"'
        for own in signals
    ]
    return "\n".join(["date,type,frequency,duration,wearposition,signal", *rows, ""])


def write_withings(folder, leads):
    return save(folder / "ecg.csv", withings_text(leads["II"]))


def write_movesense(folder, leads):
    packets = leads["II"].reshape(-1, 10).tolist()
    stamped = [{"Samples": own, "Timestamp": 40 * i} for i, own in enumerate(packets)]
    return save(folder / "ecg.json", json.dumps({"user": PATIENT, "data": stamped}))


def write_hdf5(folder, leads):
    with h5py.File(folder / "ecg.h5", "w") as file:
        file["samples"] = stack(leads)
        file["samples"].attrs.update(fs=FS, leads=list(leads), units="uV", patient=PATIENT)
    return folder / "ecg.h5"


def eeglab_fields(leads):
    names = np.array([(name,) for name in leads], [("labels", object)])
    counts = {"nbchan": len(leads), "pnts": len(stack(leads)), "trials": 1}
    times = np.arange(len(stack(leads))) * 1000 / FS
    return {"srate": FS, **counts, "times": times, "chanlocs": names, "data": stack(leads).T}


def write_eeglab(folder, leads):
    fields = eeglab_fields(leads) | {"subject": PATIENT}
    savemat(folder / "ecg.set", {"EEG": fields}, appendmat=False)
    return folder / "ecg.set"


def labchart_variables(*blocks, days=None):
    """Each block is its leads by name; a lead that it lacks is empty."""
    lengths = np.array([[len(own) for own in block.values()] for block in blocks])
    ends = lengths.cumsum().reshape(lengths.shape)
    return {
        "data": np.concatenate([own for block in blocks for own in block.values()]),
        "datastart": np.where(lengths, ends - lengths + 1, -1).T,
        "dataend": np.where(lengths, ends, -1).T,
        "samplerate": np.where(lengths, FS, 0).T,
        "titles": list(blocks[0]),
        "unittext": ["mmHg", "uV"],
        "unittextmap": np.where(lengths, 2, -1).T,
        "blocktimes": days or [739_313.5] * len(blocks),
    }


def write_labchart(folder, leads):
    savemat(folder / "ecg.mat", labchart_variables(leads))
    return folder / "ecg.mat"


def write_long_table(folder, leads):
    rows = [
        f"{i / FS},{name},{value}\n"
        for i, row in enumerate(stack(leads))
        for name, value in zip(leads, row, strict=True)
    ]
    return save(folder / "ecg.csv", "".join([f"Name,{PATIENT}\ntime,lead,uV\n", *rows]))


def write_siemens(folder, leads):
    """Its ticks are 2.5 ms long, so it cannot have the rate of the others."""
    lines = ["ScanDate    = 20240302_093015", "LogDataType = ECG", "SampleTime  = 1", ""]
    lines += ["ACQ_TIME_TICS  CHANNEL  VALUE  SIGNAL", ""]
    for tick, row in enumerate(stack(leads).astype(int), start=13_686_000):
        lines += [f"{tick:>13} ECG{number} {value:>6} " for number, value in enumerate(row, 1)]
        lines += [f"{tick:>13} ECG1   2048  ECG_TRIGGER"] * (tick % 200 == 60)
    return save(folder / "ecg.log", "\n".join([*lines, "", "FirstTime   = 13686000", ""]))


def write_bids(folder, leads):
    fields = {"SamplingFrequency": FS, "StartTime": 0, "Columns": list(leads)}
    save(folder / "ecg_physio.json", json.dumps(fields | {name: {"Units": "uV"} for name in leads}))
    table = "".join("\t".join(map(str, row)) + "\n" for row in stack(leads))
    return save(folder / "ecg_physio.tsv.gz", gzip.compress(table.encode()))


def write_brainvision(folder, leads, markers=()):
    common = "[Common Infos]\nCodepage=UTF-8\nDataFile=ecg.eeg\n"
    channels = [f"Ch{number}={name},,1,µV\n" for number, name in enumerate(leads, 1)]
    save(folder / "ecg.eeg", stack(leads).astype("<i2").tobytes())
    save(
        folder / "ecg.vmrk",
        f"Brain Vision Data Exchange Marker File, Version 1.0\n{common}[Marker Infos]\n"
        + "".join(f"Mk{number}={marker}\n" for number, marker in enumerate(markers, 1)),
    )
    return save(
        folder / "ecg.vhdr",
        f"Brain Vision Data Exchange Header File Version 1.0\n{common}MarkerFile=ecg.vmrk\n"
        f"DataFormat=BINARY\nDataOrientation=MULTIPLEXED\nNumberOfChannels={len(leads)}\n"
        f"SamplingInterval={1e6 / FS}\n[Binary Infos]\nBinaryFormat=INT_16\n[Channel Infos]\n"
        f"{''.join(channels)}[Comment]\n{PATIENT}\n",
    )


def make_raw(leads, kinds="ecg"):
    info = mne.create_info(list(leads), FS, kinds)
    info["description"] = PATIENT
    return mne.io.RawArray(stack(leads).T * 1e-6, info, verbose="error")


def write_fif(folder, leads):
    make_raw(leads).save(folder / "ecg.fif", fmt="double", verbose="error")
    return folder / "ecg.fif"


def xdf_stream(key, leads, times=None, kind="ECG"):
    """Return the chunks of one stream, with 100 samples in each."""

    def chunk(tag, content):
        return struct.pack("<BIHI", 4, len(content) + 6, tag, key) + content

    samples = stack(leads).astype("<f4")
    times = 5000 + np.arange(len(samples)) / FS if times is None else times
    channels = [
        f"<channel><label>{name}</label><unit>microvolts</unit></channel>" for name in leads
    ]
    data = chunk(
        2,
        f"<info><name>{PATIENT}</name><type>{kind}</type><channel_count>{len(leads)}</channel_count>"
        f"<nominal_srate>{FS}</nominal_srate><channel_format>float32</channel_format>"
        f"<desc><channels>{''.join(channels)}</channels></desc></info>".encode(),
    )
    rows = [struct.pack("<Bd", 8, t) + row.tobytes() for t, row in zip(times, samples, strict=True)]
    for first in range(0, len(rows), 100):
        own = rows[first : first + 100]
        data += chunk(3, struct.pack("<BI", 4, len(own)) + b"".join(own))
    return data


def write_xdf(folder, leads):
    return save(folder / "ecg.xdf", b"XDF:" + xdf_stream(1, leads))


def pack_xli(steps):
    """Compress one lead, with LZW codes that each stand for a single byte."""
    residuals = -np.diff(steps.astype(int), 2)
    words = np.r_[steps[:2], residuals[1:] + 64, 64].astype(">i2").tobytes()
    bits = "".join(f"{code:010b}" for code in [*words[::2], *words[1::2], 1023])
    packed = np.packbits(list(map(int, bits))).tobytes()
    return struct.pack("<Ihh", len(packed), 1, residuals[0]) + packed


def philips_text(leads, compression="XLI"):
    pack = pack_xli if compression == "XLI" else lambda own: own.astype("<i2").tobytes()
    data = base64.encodebytes(b"".join(map(pack, leads.values()))).decode()
    return (
        f'<restingecgdata xmlns="http://www3.medical.philips.com"><lastname>{PATIENT}</lastname>'
        '<dataacquisition date="2024-03-02" time="09:30:15"/><waveforms><parsedwaveforms '
        f'dataencoding="Base64" compression="{compression}" numberofleads="{len(leads)}" '
        f'leadlabels="{" ".join(leads)}" durationperchannel="{len(stack(leads)) * 1000 // FS}" '
        f'samplespersecond="{FS}" resolution="1">{data}</parsedwaveforms></waveforms>'
        "</restingecgdata>"
    )


def write_philips(folder, leads):
    return save(folder / "ecg.xml", philips_text(leads))


def cardiosoft_text(section, content):
    return (
        f"<CardiologyXML><FamilyName>{PATIENT}</FamilyName><{section}>"
        f'<SampleRate units="Hz">{FS}</SampleRate><Resolution units="uVperLsb">1</Resolution>'
        f"{content}</{section}></CardiologyXML>"
    )


def write_cardiosoft(folder, leads):
    strips = [
        f'<WaveformData lead="{name}">{",".join(map(str, own.astype(int)))}</WaveformData>'
        for name, own in leads.items()
    ]
    return save(folder / "ecg.xml", cardiosoft_text("StripData", "".join(strips)))


def write_scp(folder, leads, is_bimodal=False):
    def sealed(content):
        return struct.pack("<H", binascii.crc_hqx(content, 0xFFFF)) + content

    def section(number, body):
        body += bytes(len(body) % 2)
        return sealed(struct.pack("<HIBB6s", number, len(body) + 16, 20, 20, b"SCPECG") + body)

    n_samples, codes = len(stack(leads)), {"I": 1, "II": 2, "V1": 3}
    tags = {
        0: PATIENT.encode(),
        25: struct.pack("<HBB", 2024, 3, 2),
        26: bytes([9, 30, 15]),
        255: b"",
    }
    rhythm = struct.pack("<HHBB", 1000, 10**6 // FS, 0, is_bimodal)
    rhythm += struct.pack("<H", 2 * n_samples) * len(leads) + stack(leads).T.astype("<i2").tobytes()
    bodies = {
        1: b"".join(struct.pack("<BH", tag, len(own)) + own for tag, own in tags.items()),
        3: bytes([len(leads), 4])
        + b"".join(struct.pack("<IIB", 1, n_samples, codes[name]) for name in leads),
        6: rhythm,
    }
    sections = {number: section(number, body) for number, body in bodies.items()}
    pointers, position = struct.pack("<HII", 0, 136, 7), 7 + 136
    for number in range(1, 12):
        size = len(sections.get(number, b""))
        pointers += struct.pack("<HII", number, size, position if size else 0)
        position += size
    content = section(0, pointers) + b"".join(sections.values())
    return save(folder / "ecg.scp", sealed(struct.pack("<I", len(content) + 6) + content))


def fitbit_text(*signals):
    rows = [
        f"{PATIENT},Sat Mar 02 09:30:15 UTC 2024,NSR,[{'  '.join(map(str, own.astype(int)))}]"
        for own in signals
    ]
    return "\n".join(["reading_id,reading_time,result_classification,waveform_samples", *rows, ""])


def write_fitbit(folder, leads):
    return save(folder / "ecg.csv", fitbit_text(leads["II"]))


def health_auto_export_text(*signals, metrics=()):
    ecgs = [
        {
            "source": PATIENT,
            "start": "2024-03-02 09:30:15 +0100",
            "samplingFrequency": FS,
            "voltageMeasurements": [
                {"date": 1709368215 + i / FS, "voltage": value, "units": "mcV"}
                for i, value in enumerate(own)
                if np.isfinite(value)
            ],
        }
        for own in signals
    ]
    return json.dumps({"data": {"metrics": metrics, "ecg": ecgs}})


def write_health_auto_export(folder, leads):
    return save(folder / "ecg.json", health_auto_export_text(leads["II"]))


WRITERS = {  # by the titles in the table of formats
    "WFDB": write_wfdb,
    "text": write_text,
    "gzip": write_gzip,
    "zip": write_zip,
    "Excel": write_excel,
    "EDF or BDF": write_edf,
    "DICOM": write_dicom,
    "AliveCor": write_alivecor,
    "MATLAB": write_matlab,
    "MATLAB 7.3": write_matlab_73,
    "NumPy": write_npy,
    "NumPy archive": write_npz,
    "MUSE XML": write_muse,
    "HL7 aECG": write_aecg,
    "ISHNE": write_ishne,
    "BIOPAC": write_biopac,
    "Withings": write_withings,
    "JSON": write_movesense,
    "HDF5": write_hdf5,
    "EEGLAB": write_eeglab,
    "LabChart": write_labchart,
    "long table": write_long_table,
    "BIDS": write_bids,
    "BrainVision": write_brainvision,
    "FIF": write_fif,
    "XDF": write_xdf,
    "Philips XML": write_philips,
    "CardioSoft XML": write_cardiosoft,
    "SCP-ECG": write_scp,
    "Fitbit": write_fitbit,
    "Health Auto Export": write_health_auto_export,
}
