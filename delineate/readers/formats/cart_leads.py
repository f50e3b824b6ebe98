"""The leads of a resting ECG: their usual names and order, and those that a cart leaves out."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from delineate.errors import InputError
from delineate.readers.channels.names import TWELVE_LEADS, standard_lead
from delineate.readers.request import Channel, Request, Trace

# As shares of I and II: Einthoven's law, and Goldberger's.
_DERIVED_LEADS = {"III": (-1, 1), "aVR": (-0.5, -0.5), "aVL": (1, -0.5), "aVF": (-0.5, 1)}


def spell_lead(name: str) -> str:
    """Give a standard lead its usual case.

    >>> spell_lead("AVR"), spell_lead("CM5"), spell_lead(" ")
    ('aVR', 'CM5', 'ECG')
    """
    name = name.strip() or "ECG"
    usual = standard_lead(name) or name
    return usual if usual.casefold() == name.casefold() else name


def choose_leads(stored: Mapping[str, Trace], request: Request) -> list[Trace]:
    """Complete the limb leads, and return the traces that were asked for."""
    whole = {name: trace for name, trace in stored.items() if len(trace.samples)}
    if not whole:
        raise InputError("It has no rhythm strip; export the ECG with its waveforms.")
    leads = _derive_limb_leads(whole) | whole
    names = [name for name in TWELVE_LEADS if name in leads or name in stored]
    names += [name for name in stored if name not in TWELVE_LEADS]
    channels = [
        Channel(name, is_certain=name in leads, is_empty=name not in leads) for name in names
    ]
    indices = request.shortlist(channels)
    if derived := [names[index] for index in sorted(indices) if names[index] not in whole]:
        request.notes.append(f"Computed from leads I and II: {', '.join(derived)}.")
    return [leads[names[index]] for index in indices]


def _derive_limb_leads(stored: Mapping[str, Trace]) -> dict[str, Trace]:
    if "I" not in stored or "II" not in stored:
        return {}
    one, two = stored["I"], stored["II"]
    if len({(lead.fs, lead.unit, lead.start_s, len(lead.samples)) for lead in (one, two)}) > 1:
        return {}
    both = np.array([one.samples, two.samples])
    return {
        name: replace(one, samples=np.dot(shares, both), lead=name)
        for name, shares in _DERIVED_LEADS.items()
    }
