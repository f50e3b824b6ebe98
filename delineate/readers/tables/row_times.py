"""Give the rows of a table their rate and their true times."""

from collections.abc import Sequence

from delineate.errors import InputError
from delineate.readers.channels.names import clean_name
from delineate.readers.lazy_signals import spread_runs
from delineate.readers.request import RATE_TOLERANCE, Request, Trace
from delineate.readers.start_time import start_from_unix
from delineate.readers.tables.column_roles import Column, Roles
from delineate.readers.tables.interleaving import check_interleaving
from delineate.readers.tables.timeline import Fit, Timeline
from delineate.recording import MIN_FS, SampleSource, Start

_CLOCK_WRAPS_S = (3600.0, 43_200.0, 86_400.0)  # mm:ss, a 12-hour clock, midnight
_COUNTER_WRAPS = (2.0**16, 2.0**32)
# At most one of these units puts a step within the rates of ECG recorders, so none is a guess.
_UNSTATED_UNITS_S = {"days": 86_400.0, "s": 1.0, "ms": 1e-3, "µs": 1e-6, "ns": 1e-9}
_MAX_INFERRED_FS = 10_000.0
_DOUBTFUL_WANDER = 0.02
_MAX_WANDER = 0.2


def start_timeline(stamps: Column) -> Timeline:
    return Timeline(_CLOCK_WRAPS_S if stamps.is_clock else _COUNTER_WRAPS, stamps.modulus)


def place_rows(
    signals: Sequence[SampleSource],
    roles: Roles,
    timeline: Timeline | None,
    header_fs: float | None,
    request: Request,
    header_start: Start = None,
) -> list[Trace]:
    """Settle the rate between stamps, header and request, and open the gaps that stamps show."""
    stated = header_fs or roles.fs
    start = roles.start or header_start
    fit = timeline.fit() if timeline else None
    if timeline and fit and roles.stamps:
        period = fit.period
        if unit_s := _find_unit(roles.stamps, fit, request):
            measured = _round_rate(1 / (period * unit_s), fit.precision)
            period = 1 / (measured * unit_s)
            stated = _reconcile(stated, measured, fit, request)
            if start is None and not roles.stamps.is_clock:
                start = start_from_unix(roles.stamps.head[0] * unit_s)
        elif stated is None and request.fs is None:
            raise InputError(
                f"{_describe(roles.stamps)} rises by {period:.3g} a row but names no unit, "
                "so the sampling rate is unknown; give it in Hz with --fs."
            )
        _check_wander(fit, request)
        check_interleaving(signals[0], roles.stamps, stated or request.fs, request)
        starts, positions = timeline.place(period)
        signals = [
            _open_gaps(rows, starts, positions, request) if len(rows) == timeline.n_rows else rows
            for rows in signals
        ]
    else:
        check_interleaving(signals[0], None, request.fs or stated, request)
    return [
        Trace(rows, stated, column.name, column.unit, clock=start)
        for rows, column in zip(signals, roles.signals, strict=True)
    ]


def _open_gaps(
    rows: SampleSource, starts: list[int], positions: list[int], request: Request
) -> SampleSource:
    bounds = [*starts, len(rows)]
    if bounds[-2] == len(rows) - 1 and positions[-1] > 2 * len(rows):
        request.notes.append(
            "Its last row lies far beyond the rest, as a total does, so it was left out."
        )
        bounds, positions = bounds[:-1], positions[:-1]
    return spread_runs(rows, bounds, positions)


def _find_unit(stamps: Column, fit: Fit, request: Request) -> float | None:
    if stamps.is_counter:
        return None
    if stamps.unit_s:
        return stamps.unit_s
    for name, unit_s in _UNSTATED_UNITS_S.items():
        if MIN_FS * (1 - RATE_TOLERANCE) <= 1 / (fit.period * unit_s) <= _MAX_INFERRED_FS:
            if name != "s":
                note = f"{_describe(stamps)} names no unit; only {name} gives the rate of an ECG."
                request.notes.append(note)
            return unit_s
    return None


def _round_rate(fs: float, precision: float) -> float:
    """Return the roundest rate that the stamps allow.

    >>> _round_rate(299.9996, 1e-5), _round_rate(512.5081, 1e-6)
    (300.0, 512.508)
    """
    rounded = (round(fs, digits) for digits in range(7))
    return next((rate for rate in rounded if rate and abs(rate / fs - 1) <= precision), fs)


def _reconcile(header_fs: float | None, measured: float, fit: Fit, request: Request) -> float:
    if header_fs is None:
        return measured
    difference = abs(header_fs / measured - 1)
    if difference > max(RATE_TOLERANCE, fit.precision) and request.fs is None:
        request.doubts.append(
            f"The header says {header_fs:g} Hz, but the time column gives {measured:g} Hz, "
            "which was used; --fs overrides it."
        )
    return header_fs if difference <= fit.precision else measured


def _check_wander(fit: Fit, request: Request) -> None:
    cause = f"The rate of its rows changes by up to {fit.wander:.0%} along the recording"
    if fit.wander > _MAX_WANDER and request.fs is None:
        raise InputError(f"{cause}; split it where the rate changes, or give the rate with --fs.")
    if fit.wander > _DOUBTFUL_WANDER:
        request.doubts.append(f"{cause}, and one rate was used, so intervals may be off as much.")


def _describe(stamps: Column) -> str:
    named = stamps.is_named_time and clean_name(stamps.name)
    return f"The column {named}" if named else f"Column {stamps.key + 1}"
