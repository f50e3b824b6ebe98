"""SCP-ECG (EN 1064), through `ecgdatakit`. Only the rhythm data and their time are used."""

import struct
import warnings
from pathlib import Path

from delineate.errors import InputError
from delineate.readers.failures import import_extra
from delineate.readers.formats.cart_leads import choose_leads
from delineate.readers.limits import check_unpacked_size
from delineate.readers.request import Request, Trace
from delineate.readers.start_time import make_start

_MAX_BYTES = 2**22  # a lead has at most 64 KiB, and a byte unpacks to at most eight samples
_RECORD_SIZE = struct.Struct("<2xI")


def read_traces(path: Path, request: Request) -> list[Trace]:
    library = import_extra("ecgdatakit", "scp", "SCP-ECG")
    check_unpacked_size(path.stat().st_size, _MAX_BYTES)
    if _RECORD_SIZE.unpack_from(path.read_bytes())[0] > path.stat().st_size:
        raise InputError("It is cut short; copy or export it again.")
    parser = import_extra("ecgdatakit.parsing.parsers.scp_ecg", "scp", "SCP-ECG").SCPECGParser()
    with warnings.catch_warnings(action="ignore"):  # they may quote the patient's fields
        try:
            record = parser.parse(path)
        except library.UnsupportedFormatError:
            raise InputError(
                "It uses a part of SCP-ECG that cannot be read, such as bimodal compression; "
                "export it without high compression, or as DICOM or XML."
            ) from None
    if record.raw_metadata.get("checksum_valid") is False:
        request.doubts.append("It fails its checksum, so it was edited or is damaged; check it.")
    acquired = record.recording.date
    clock = make_start(acquired.date(), acquired.timetz()) if acquired else None
    stored = {}
    for lead in record.leads:
        first_sample = int(lead.annotations.get("start_sample", 1))  # counted from 1
        stored[lead.label] = Trace(
            lead.samples * lead.resolution,
            float(lead.sampling_rate),
            lead.label,
            lead.resolution_unit or None,
            start_s=(first_sample - 1) / lead.sampling_rate,
            clock=clock,
        )
    return choose_leads(stored, request)
