"""What a file may claim before it is refused. The limits of rate and length are `Recording`'s."""

from delineate.errors import InputError

MAX_CHANNELS = 1024
MAX_UNPACKED_BYTES = 2**30  # of a file that has to be in memory whole
MAX_PARSED_BYTES = 2**26  # of text that becomes Python objects, many times its size
MAX_COPIED_BYTES = 2**33  # of a gzip file or a stream, which is copied to a temporary file

_MAX_PACKING = 100  # an ECG packs to between a half and a twentieth of its size
_HARMLESS_BYTES = 2**25  # unpacked in a moment, whatever the packing


def check_channel_count(count: int) -> None:
    if count > MAX_CHANNELS:
        raise InputError(
            f"It has {count} channels, more than the limit of {MAX_CHANNELS}; "
            "export the ECG channel alone."
        )


def check_unpacked_size(n_bytes: int, limit: int = MAX_UNPACKED_BYTES) -> None:
    if n_bytes > limit:
        raise InputError(
            f"It unpacks to more than the limit of {limit >> 20} MiB for its format; "
            "split it, or save the ECG as WFDB, EDF or .npy."
        )


def check_packing(packed_bytes: int, unpacked_bytes: int) -> None:
    """Refuse a small file that unpacks to a huge one."""
    if unpacked_bytes > max(_MAX_PACKING * packed_bytes, _HARMLESS_BYTES):
        raise InputError(
            f"It unpacks to more than {_MAX_PACKING} times its size, as no ECG does; "
            "if you trust it, unpack it yourself or save it without compression."
        )
