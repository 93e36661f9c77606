"""A log's numbers, checked against what they are taken for."""

import numpy as np

from analysis.gas.trend import trend
from analysis.outcome import Finding
from analysis.regression import Array
from dioxide.files.log_roles import LogKind
from reading.blocks import Block
from reading.columns import Survey
from reading.schema import quote

USUAL_RATES = (30.0, 300_000.0)
"""In ng/min. The BIPM's tube gives about 8000, so a unit that is wrong by 1000 falls outside."""
_STRAY = 50
"""How many times the usual scatter a reading lies from the others, to be called a stray."""


def of_header(survey: Survey, column: int, notes: list[str]) -> list[Finding]:
    """A finding if the readings' column is headed as a spread. Unknown words go into `notes`."""
    about, name = survey.described[column], survey.name(column)
    if about.unknown:
        notes.append(
            f"In the header {name}, {quote(' '.join(about.unknown))} was taken for a name."
        )
    if about.is_spread:
        message = f"Column {name} was read as the readings, but is headed as a {about.kind}."
        return [Finding("not-readings", message)]
    return []


def strays(block: Block, values: Array, kind: LogKind) -> list[Finding]:
    """Far from all the rest. A sequence steps from gas to gas, so there it cannot be told."""
    if kind == "sequence" or len(values) < 8:
        return []
    # Medians, since a logger may write its code for nearly half of the time.
    sample = values[:: len(values) // 100_000 * 2 + 1]
    middle = float(np.median(sample))
    distances = np.abs(sample - middle)
    scatter = 2.5 * float(np.median(distances) or np.quantile(distances, 0.8))
    reach = max(_STRAY * scatter, 0.01 * abs(middle))
    far = np.flatnonzero((values < middle - reach) | (values > middle + reach))
    if not len(far) or not scatter:
        return []
    rows = block.name_rows([block.rows[index] for index in far.tolist()])
    message = (
        f"The log has a reading of {values[far[0]]:.12g} among others near {middle:.4g} ({rows}). "
        "It was read as written; if it is a code for a missing value, say so."
    )
    return [Finding("stray-readings", message)]


def of_rate(seconds: Array | None, grams: Array) -> list[Finding]:
    """A finding if the mass falls far faster or slower than a tube's, as with a wrong unit."""
    if seconds is None or len(grams) < 3:
        return []
    rate = -trend(seconds, grams).slope * 60e9
    low, high = USUAL_RATES
    if rate <= 0 or low <= rate <= high:
        return []
    message = (
        f"The mass falls by {rate:.3g} ng/min, where a tube gives {low:.0f} to {high:.0f}. "
        "Check the units of the mass and of the time."
    )
    return [Finding("unusual-rate", message)]
