"""The trace as the page holds it: small packed pieces, each unpacked when it comes into view."""

import base64
import re
import zlib
from collections.abc import Callable, Iterator

import numpy as np

from delineate.arrays import Floats
from delineate.recording import Recording
from delineate.result import Result

PIECE = 16_384  # points
GAP = -32_768
_PIECES_READ = 16
_MAX_POINTS = 15_000_000  # a longer trace is thinned, so that the page stays small
_MIN_FS, _MAX_FS = 100.0, 500.0
_LONG_S = 3600.0
_LEVELS, _LONG_LEVELS = 4096, 256  # steps in the height of a beat
_PIECE_ELEMENT = re.compile(
    r'<script type="text/plain" id="(?:raw|denoised)-\d+-\d+" '
    r'data-zero="[\d.e+-]+" data-unit="[\d.e+-]+">[A-Za-z0-9+/=]*</script>\n'
)


def list_leads(analysis: Result) -> list[Result]:
    """Return a result for each lead that the page draws."""
    return list(analysis.by_lead.values()) or [analysis]


def choose_stride(recording: Recording, n_leads: int = 1) -> int:
    """Return how many samples are averaged into one point of the page."""
    wanted_fs = min(max(_MAX_POINTS / n_leads / recording.duration_s, _MIN_FS), _MAX_FS)
    return max(int(recording.fs / wanted_fs), 1)


def pack_traces(analysis: Result) -> Iterator[str]:
    """Yield an inert script element for each piece of each lead, raw and denoised."""
    recording, leads = analysis.recording, list_leads(analysis)
    stride = choose_stride(recording, len(leads))
    levels = _LONG_LEVELS if recording.duration_s > _LONG_S else _LEVELS
    readers: dict[str, Callable[[int, int], Floats]] = {}
    for index, lead in enumerate(leads):
        readers |= {f"raw-{index}": lead.recording.read, f"denoised-{index}": lead.denoised}
    chunk = PIECE * stride * max(_PIECES_READ // stride, 1)
    for start in range(0, len(recording), chunk):
        stop = min(start + chunk, len(recording))
        for trace, read in readers.items():
            points = _thin(read(start, stop), stride)
            for at in range(0, len(points), PIECE):
                zero, unit, packed = _pack(points[at : at + PIECE], levels)
                yield (
                    f'<script type="text/plain" id="{trace}-{(start // stride + at) // PIECE}" '
                    f'data-zero="{zero!r}" data-unit="{unit!r}">{packed}</script>\n'
                )


def find_pieces(page: str) -> list[str]:
    """Return the elements that `pack_traces` put in a page, and nothing else of it."""
    return _PIECE_ELEMENT.findall(page)


def _thin(samples: Floats, stride: int) -> Floats:
    samples = np.where(np.isfinite(samples), samples, np.nan).astype(np.float64)
    samples = np.pad(samples, (0, -len(samples) % stride), "edge")
    return np.asarray(sum(samples[phase::stride] for phase in range(stride)) / stride)


def _pack(points: Floats, levels: int) -> tuple[float, float, str]:
    """Quantise to 16 bits, and deflate the differences: all low bytes, then all high bytes."""
    known = ~np.isnan(points)
    values = points[known] if known.any() else np.zeros(1)
    starts = np.arange(0, len(values), 1024)
    highs, lows = np.maximum.reduceat(values, starts), np.minimum.reduceat(values, starts)
    zero, extent = float(highs.max() + lows.min()) / 2, float(highs.max() - lows.min())
    unit = max(float(np.median(highs - lows)) / levels, extent / 65_000) or 1.0
    steps = np.where(known, np.rint((points - zero) / unit), GAP).astype("<i2")
    changes = np.diff(steps, prepend=np.int16(0))
    folded = ((changes << 1) ^ (changes >> 15)).astype("<i2")  # small either way: no high byte
    deflater = zlib.compressobj(strategy=zlib.Z_RLE)
    packed = b""
    for plane in folded.view(np.uint8).reshape(-1, 2).T:
        packed += deflater.compress(plane.tobytes()) + deflater.flush(zlib.Z_BLOCK)
    return zero, unit, base64.b64encode(packed + deflater.flush()).decode()
