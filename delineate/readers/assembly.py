"""Finish the traces that a format's reader returns into a recording."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from delineate.arrays import Floats
from delineate.errors import InputError
from delineate.readers import lazy_signals
from delineate.readers.channels.names import clean_name, is_ecg
from delineate.readers.channels.preview import Preview
from delineate.readers.digitiser.digitised import DigitisedRecording
from delineate.readers.failures import explain_errors
from delineate.readers.lazy_signals import InMemory, Spool
from delineate.readers.request import Request, Trace
from delineate.readers.start_time import shift_start
from delineate.recording import MultiLeadRecording, Recording, SampleSource
from delineate.units import MILLIVOLTS_PER, normalise_unit

# Peak to peak in two seconds. The tallest QRS complexes reach about 10 mV and a fetal one 0.02 mV,
# while a wrong prefix is off by a thousand.
_MIN_SWING_MV = 0.01
_MAX_SWING_MV = 40.0
_USUAL_FS = 250.0  # to look at a signal whose rate is unknown


@dataclass(frozen=True)
class Origin:
    """Where a recording comes from.

    Attributes:
        path: What the user gave, for messages.
        is_lasting: Whether the file that was parsed will stay, so that samples can stay in it.
    """

    path: Path
    name: str
    files: Sequence[Path]
    is_lasting: bool = True


class _Lead:
    """A trace on its way to becoming a `Recording`."""

    def __init__(self, index: int, trace: Trace, request: Request) -> None:
        samples = trace.samples
        self.index, self.trace, self.given_scale = index, trace, request.scale
        self.source = samples if isinstance(samples, SampleSource) else InMemory(samples)
        self.preview = Preview(self.source, request.fs or trace.fs or _USUAL_FS)
        self.millivolts_per_unit = MILLIVOLTS_PER.get(normalise_unit(trace.unit))

    @property
    def timing(self) -> tuple[float | None, int, float]:
        return self.trace.fs, len(self.source), self.trace.start_s


class _Calibrated(SampleSource):
    """A source times a gain, with NaN for every value that is not finite."""

    def __init__(self, source: SampleSource, gain: float, file: Path) -> None:
        self._source, self._gain, self._file = source, gain, file

    def __len__(self) -> int:
        return len(self._source)

    def read(self, start: int, stop: int) -> Floats:
        with explain_errors(self._file):
            return self.read_now(start, stop)

    def read_now(self, start: int, stop: int) -> Floats:
        """Read for a caller that explains errors itself."""
        with np.errstate(all="ignore"):
            samples = self._source.read(start, stop) * self._gain
        samples[np.isinf(samples)] = np.nan
        return samples


def assemble(
    traces: Sequence[Trace], request: Request, origin: Origin
) -> Recording | MultiLeadRecording:
    """Settle the leads, the rate and the unit, and load the samples if they are few."""
    choice = request.choice
    candidates = {
        index: _Lead(index, trace, request)
        for index, trace in zip(choice.candidates, traces, strict=True)
    }
    indices, remarks = choice.settle(lambda index: candidates[index].preview.clarity)
    if not choice.is_explicit:
        _check_ramp(candidates[indices[0]], request)
    request.notes[:0] = remarks
    leads = _keep_simultaneous([candidates[index] for index in indices], request)
    fs = request.settle_rate(leads[0].trace.fs, len(leads[0].source))
    _drop_impossible_units(leads, request)

    notes = list(dict.fromkeys(request.notes + request.doubts))
    in_memory = len(leads) * len(leads[0].source) <= lazy_signals.IN_MEMORY_SAMPLES
    if not choice.is_several:
        name = clean_name(leads[0].trace.lead)
        recording = _make_recording(leads[0], name, fs, origin, notes, in_memory=in_memory)
        recording.has_other_leads = choice.count_ecg_leads() > 1
        return recording
    if not choice.is_explicit:
        leads.sort(key=lambda lead: lead.index)
    names = [choice.name_of(lead.index) for lead in leads]
    recordings = {
        name: _make_recording(lead, name, fs, origin, (), in_memory=in_memory)
        for name, lead in zip(names, leads, strict=True)
    }
    return MultiLeadRecording(recordings, name=origin.name, files=origin.files, notes=notes)


def _check_ramp(lead: _Lead, request: Request) -> None:
    """Refuse a ramp as the ECG, unless the file calls it one and has nothing else."""
    if not lead.preview.is_ramp:
        return
    name = request.choice.name_of(lead.index)
    cause = f"What would be its ECG, {name}, only counts up or down, as a clock or an index does"
    if request.choice.n_channels > 1 or not is_ecg(lead.trace.lead):
        raise InputError(f"{cause}; choose the signal with --lead, or export it again.")
    request.notes.append(f"{cause}.")


def _keep_simultaneous(leads: list[_Lead], request: Request) -> list[_Lead]:
    """Keep the leads that have the rate, the length and the start of the first."""
    apart = [lead.index for lead in leads if lead.timing != leads[0].timing]
    if apart:
        first, others = request.choice.name_of(leads[0].index), request.choice.list_names(apart)
        cause = f"another rate, length or start than {first}: {others}"
        if request.choice.is_explicit:
            raise InputError(f"Some leads have {cause}; read them one at a time.")
        request.notes.append(f"Left out for {cause}; --lead reads one of them alone.")
    return [lead for lead in leads if lead.index not in apart]


def _drop_impossible_units(leads: list[_Lead], request: Request) -> None:
    """Forget a stated unit by which a lead would be larger or smaller than any ECG."""
    swings_mv = {
        lead: swings * lead.millivolts_per_unit
        for lead in leads
        if lead.millivolts_per_unit and len(swings := lead.preview.measure_swings())
    }
    # One lead may be all but flat, and any may be swamped for a while: neither is the unit's fault.
    all_too_small = all(swings.max() < _MIN_SWING_MV for swings in swings_mv.values())
    impossible = [
        lead
        for lead, swings in swings_mv.items()
        if all_too_small or np.quantile(swings, 0.25) > _MAX_SWING_MV
    ]
    for lead in impossible:
        lead.millivolts_per_unit = None
    if impossible:
        request.notes.append(
            f"By its stated unit, {request.choice.list_names([lead.index for lead in impossible])} "
            f"would span {np.median(swings_mv[impossible[0]]):.2g} mV, as no ECG does; "
            "so amplitudes are the file's own numbers, without a unit."
        )


def _make_recording(
    lead: _Lead,
    name: str | None,
    fs: float,
    origin: Origin,
    notes: Sequence[str],
    *,
    in_memory: bool,
) -> Recording:
    source = lead.source if in_memory or origin.is_lasting else Spool.copy_of(lead.source)
    calibrated = _Calibrated(source, lead.millivolts_per_unit or 1.0, origin.path)
    length = len(source)
    samples = calibrated.read_now(0 if in_memory else length - 1, length)  # the end shows a cut
    save_check = lead.trace.save_check
    recording = (DigitisedRecording if save_check else Recording)(
        samples if in_memory else calibrated,
        fs,
        lead=name,
        name=origin.name,
        units="mV" if lead.millivolts_per_unit else None,
        files=origin.files,
        notes=notes,
        channel=lead.index,
        start=shift_start(lead.trace.clock, lead.trace.start_s),
    )
    if save_check and isinstance(recording, DigitisedRecording):
        recording.save_check, recording.given_scale = save_check, lead.given_scale
    return recording
