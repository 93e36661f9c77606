"""What a document says of its readings, its scale and its limits, where it leaves that implied."""

import calendar
from datetime import date

import numpy as np

from analysis.calibration import cycles
from analysis.calibration.acceptance import EPA_2023, EPA_FIELD_MONTHS, EPA_MONTHS, Limits
from analysis.cross_section import scale_of
from calibrations.document.schema import Document, OwnLimits, Role, Work
from instruments.series.readings import alpha_of, counts_cross_section, uncertainties
from instruments.series.schema import Instrument, Series


def instrument_name(instrument: Instrument, otherwise: str) -> str:
    """Like "Thermo 49iPS 0734626227". An SRP's serial number already names its type."""
    kind, serial = instrument.type or "", instrument.serial or ""
    parts = (instrument.manufacturer or "", "" if kind.lower() in serial.lower() else kind, serial)
    return " ".join(" ".join(parts).split()) or otherwise


def is_exact(work: Work, series: Series) -> bool:
    """Whether every reading is said to have no uncertainty."""
    known = [u for u in uncertainties(work, series) if u is not None]
    return bool(known) and not any(known) and not series.alpha


def cycles_of(document: Document, *, as_found: bool) -> list[cycles.Cycle]:
    """Of a document without gaps. Each keeps its number among all the document's cycles."""

    def readings(series: Series) -> cycles.Readings:
        x, u = np.array([series.x, uncertainties(document, series)], dtype=float)
        return cycles.Readings(x, u, alpha_of(document, series))

    return [
        cycles.Cycle(
            number,
            np.array(cycle.nominal, dtype=float),
            readings(cycle.series["standard"]),
            readings(cycle.series["candidate"]),
        )
        for number, cycle in enumerate(document.cycles, start=1)
        if bool(cycle.as_found) == as_found
    ]


def series_of(work: Work, role: Role) -> list[Series]:
    """One instrument's series, from every cycle that has it."""
    return [cycle.series[role] for cycle in work.cycles if role in cycle.series]


def coefficient_of(document: Document, role: Role) -> float | None:
    """What an instrument was set to, as it was left. None if unknown, or if it is no photometer."""
    instrument: Instrument = getattr(document.instruments, role)
    if instrument.uv_photometer is False:
        return None
    left = [c.series[role] for c in document.cycles if role in c.series and not c.as_found]
    return (left[-1].absorption_coefficient if left else None) or instrument.absorption_coefficient


def scale_coefficient(document: Document) -> float | None:
    """The absorption coefficient that the results rest on: that at the top of the chain."""
    if certificate := document.traceability.certificate:
        return certificate.scale
    return coefficient_of(document, "standard")


def cross_section_u(document: Document) -> float | None:
    """The relative uncertainty that the function leaves out; None if it is not known."""
    certificate = document.traceability.certificate
    if certificate and certificate.cross_section_u is not None:
        return certificate.cross_section_u
    if not certificate and document.instruments.standard.uv_photometer is False:
        return 0.0
    if any(counts_cross_section(document, each) for each in series_of(document, "standard")):
        return 0.0
    scale = scale_of(scale_coefficient(document))
    return scale.relative_u if scale else None


def limits_of(work: Work) -> Limits | None:
    """The limits of the acceptance profile. None if there is no profile."""
    if isinstance(work.profile, OwnLimits):
        return Limits(**work.profile.model_dump(exclude={"name"}, exclude_none=True))
    return EPA_2023 if work.profile == "epa-2023" else None


def interval_of(document: Document) -> int | None:
    """In months: what was agreed or what the EPA asks for, whichever is shorter."""
    intervals = [document.interval_months]
    if document.profile == "epa-2023":
        intervals.append(EPA_FIELD_MONTHS if document.field_standard else EPA_MONTHS)
    return min(filter(None, intervals), default=None)


def months_after(day: date, months: int) -> date:
    """Six months after 31 August is the last day of February."""
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))
