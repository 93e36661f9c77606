"""The one validation behind every door: what is wrong in a calibration, and what it still lacks."""

from dataclasses import replace

import numpy as np

from analysis.series import exceeded_alpha_limit
from calibrations.document.places import name_place
from calibrations.document.readings import is_exact, series_of
from calibrations.document.schema import FORMAT, ROLES, Cycle, Document, OwnLimits, Work
from instruments.series.faults import (
    FEWEST_POINTS,
    Faults,
    coefficient_faults,
    condition_faults,
    empty_cells,
    fraction_faults,
    series_faults,
    series_gaps,
    within,
)
from instruments.series.readings import alpha_of, uncertainties
from reading.json_text import load_json
from reading.limits import MOST_POINTS
from reading.problems import InvalidInput, Problem
from reading.schema import parse, quote
from typesetting.numbers import plain, scientific

_NO_LIMITS = {"name", "point_below"}


def load_document_json(content: bytes) -> object:
    """A document's JSON. A NaN or a repeated key is placed in the words of `parse_document`."""
    try:
        return load_json(content)
    except InvalidInput as error:
        named = (replace(p, place=name_place(p.path)) if p.path else p for p in error.problems)
        raise InvalidInput(*named) from None


def parse_document(data: object) -> Document:
    """A document that may have gaps, but nothing wrong. Raises `InvalidInput` with every fault."""
    if isinstance(data, dict) and data.get("format") != FORMAT:
        cause = f"{quote(data['format'])} is not known" if "format" in data else "is missing"
        raise InvalidInput(Problem("Format", f"{cause}; expected “{FORMAT}”", ("format",)))
    document = parse(Document, data, name_place)
    refuse(work_faults(document))
    refuse(_heading(document))
    return document


def read_document(data: object) -> Document:
    """A document that is ready for the analysis."""
    document = parse_document(data)
    if problems := gaps(document):
        raise InvalidInput(*problems)
    return document


def refuse(found: Faults) -> None:
    """Raise `InvalidInput` with all of these faults, if there are any."""
    if problems := _problems(found):
        raise InvalidInput(*problems)


def gaps(work: Work) -> list[Problem]:
    """What the analysis still lacks."""
    return _problems(_gaps(work))


def certificate_gaps(document: Document) -> list[Problem]:
    """What ISO/IEC 17025 wants on a certificate (7.8.2.1, 7.8.4.1), and a draft can do without."""
    return _problems(_certificate_gaps(document))


def _problems(found: Faults) -> list[Problem]:
    return [Problem(name_place(path), cause, path) for path, cause in found]


def work_faults(work: Work) -> Faults:
    """What is wrong in the dates, the limits, the conditions, the budgets and the cycles."""
    points = sum(len(cycle.nominal) for cycle in work.cycles)
    if points > MOST_POINTS:
        yield ("cycles",), f"have {points} points in all; the limit is {MOST_POINTS}"
        return
    if work.ended and work.ended < work.date:
        yield ("ended",), f"{work.ended} is before the calibration began, {work.date}"
    if work.received and work.received > work.date:
        yield ("received",), f"{work.received} is after the calibration began, {work.date}"
    if isinstance(work.profile, OwnLimits):
        yield from within(("profile",), limit_faults(work.profile))
    if work.conditions:
        yield from within(("conditions",), condition_faults(work.conditions))
    budgets = (work.budgets or {}).items()
    if unfit := [(key, b) for key, b in budgets if not b.inputs().model.ozone]:
        for key, budget in unfit:
            yield ("budgets", key, "model"), f"“{budget.model}” does not describe an ozone standard"
        return
    found = [
        fault
        for index, cycle in enumerate(work.cycles)
        for fault in within(("cycles", index), _cycle(work, cycle))
    ]
    # The cycles are judged together only when each is sound by itself.
    yield from found or _between_cycles(work)


def limit_faults(limits: OwnLimits) -> Faults:
    """A laboratory's own profile must set at least one limit."""
    if not limits.dump().keys() - _NO_LIMITS:
        yield (), "has no limit; give at least one, such as “slope”"


def _cycle(work: Work, cycle: Cycle) -> Faults:
    yield from fraction_faults("nominal", cycle.nominal, signed=False)
    for role, series in cycle.series.items():
        # The candidate's readings are the fit's abscissae, which may be exact.
        exact = role == "candidate" and len(series.u or series.x) == len(series.x)
        exact = exact and is_exact(work, series)
        yield from within((role,), series_faults(work, series, len(cycle.nominal), exact=exact))


def _between_cycles(work: Work) -> Faults:
    """The standard's alpha also holds between cycles, which leaves less room for it."""
    for as_found in (True, False):
        cycles = [(i, c) for i, c in enumerate(work.cycles) if bool(c.as_found) == as_found]
        standards = [(i, c.standard) for i, c in cycles if c.standard]
        alpha = max((alpha_of(work, series) for _, series in standards), default=0.0)
        known = [
            ((alpha_of(work, series) / alpha) ** 0.5 * x, u)
            for _, series in (standards if alpha else ())
            for x, u in zip(series.x, uncertainties(work, series), strict=True)
            if x is not None and u is not None
        ]
        if known and len(standards) > 1:
            x, u = np.array(known).T
            if limit := exceeded_alpha_limit(x, u, alpha):
                yield (
                    ("cycles", standards[-1][0], "standard", "alpha"),
                    f"{scientific(alpha)} is too large for the u of all cycles together: their "
                    "covariance matrix is not positive definite. It must be under about "
                    f"{scientific(limit.alpha)}; if u was rounded, give it more digits",
                )
        exact = [(i, is_exact(work, c.series["candidate"])) for i, c in cycles if _has_u(work, c)]
        for index in (i for i, each in exact if each != exact[0][1]):
            cause = "must be 0 in every cycle, or in none"
            yield ("cycles", index, "candidate", "u"), cause


def _has_u(work: Work, cycle: Cycle) -> bool:
    series = cycle.candidate
    return series is not None and any(u is not None for u in uncertainties(work, series))


def _heading(document: Document) -> Faults:
    for role in ROLES:
        coefficient = getattr(document.instruments, role).absorption_coefficient
        yield from within(("instruments", role), coefficient_faults(coefficient))
    usual = document.instruments.standard.absorption_coefficient
    used = {s.absorption_coefficient or usual for s in series_of(document, "standard")} - {None}
    if len(used) > 1:
        listed = " and ".join(plain(each) for each in sorted(filter(None, used)))
        yield ("cycles",), f"the standard must have one absorption coefficient, but has {listed}"
    basis = document.traceability
    given = [key for key, value in basis if value and key != "doubts"]
    if len(given) > 1:
        yield ("traceability",), f"has “{given[0]}” and “{given[1]}”; keep one"
    cited = basis.comparison or basis.certificate
    if cited and cited.range and cited.range[0] >= cited.range[1]:
        yield ("traceability", given[0], "range"), "must run from the lower value to the higher"
    if basis.certificate:
        function = basis.certificate.function
        path = ("traceability", "certificate", "function")
        if abs(function.covariance) > function.u_slope * function.u_intercept * (1 + 1e-9):
            yield (*path, "covariance"), "is larger in size than u(slope) · u(intercept)"
        if function.slope <= 0:
            yield (*path, "slope"), f"must be greater than 0, but is {plain(function.slope)}"


def _gaps(work: Work) -> Faults:
    if not work.cycles:
        yield ("cycles",), "a calibration needs at least one"
    elif all(cycle.as_found for cycle in work.cycles):
        cause = "all are marked as found; add one from after the adjustment, or clear that mark"
        yield ("cycles",), cause
    for index, cycle in enumerate(work.cycles):
        yield from within(("cycles", index), _cycle_gaps(cycle))


def _cycle_gaps(cycle: Cycle) -> Faults:
    if (points := len(cycle.nominal)) < FEWEST_POINTS:
        yield ("nominal",), f"a cycle needs at least {FEWEST_POINTS} points, but this has {points}"
    yield from empty_cells("nominal", cycle.nominal)
    for role in ROLES:
        if role in cycle.series:
            yield from within((role,), series_gaps(cycle.series[role]))
        else:
            yield (role,), "its readings are missing"


def _certificate_gaps(document: Document) -> Faults:
    laboratory, customer, basis = document.laboratory, document.customer, document.traceability
    conditions = document.conditions
    if not (laboratory.address or "").strip():
        yield ("laboratory", "address"), "is missing"
    if not laboratory.country:
        yield ("laboratory", "country"), "is missing"
    if not ((customer.address or "").strip() or (customer.contact and customer.contact.dump())):
        yield ("customer", "address"), "is missing; give it, or an e-mail address"
    for role in ROLES:
        if not getattr(document.instruments, role).serial:
            yield ("instruments", role, "serial"), "is missing"
    for key in ("room_temperature_c", "room_pressure_hpa"):
        if None in (getattr(conditions, key, None) or [None]):
            yield ("conditions", key), "give its lowest and its highest value"
    if document.adjusted and not (document.adjustment or "").strip():
        yield ("adjustment",), "is missing; say what was done after the cycles as found"
    stated = (basis.statement or "").strip()
    if not (basis.comparison or basis.certificate or basis.reference or stated):
        yield (
            ("traceability", "statement"),
            "is missing; on that date the standard had neither a final BIPM.QM-K1 result nor a "
            "certificate here, so say how it is traceable",
        )
