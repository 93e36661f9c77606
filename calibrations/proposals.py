"""What a new calibration and a new cycle start from, so that nothing is typed twice."""

from copy import deepcopy

from django.utils import timezone

from calibrations.document.schema import ROLES, Role
from calibrations.models import Calibration, Photometer
from instruments.budgets.schema import Budget
from instruments.models import Instrument
from records.changes import fingerprint
from records.kinds import Data

USUAL_POINTS = (0.0, 40.0, 100.0, 200.0, 300.0, 400.0, 500.0)
"""A zero and six points, which is the least that the EPA takes."""
UNCERTAINTY_KEYS = ("budget", "uncertainty", "alpha", "alpha_from_budget")
"""What a series says of its uncertainty, beside a column of u."""


def new_entry(photometer: Photometer | None) -> Data:
    """As the instrument's last calibration, but today."""
    entry: Data = {"date": timezone.localdate().isoformat(), "profile": "none"}
    if photometer:
        last = photometer.calibrations.filter(discarded=False).first()
        kept = ("standard", "profile", "procedure", "interval_months", "traceability_statement")
        entry |= {key: last.fields[key] for key in kept if last and key in last.fields}
        entry["instrument"] = photometer.pk
    return entry


def registered_budgets(instrument: Instrument | None, stored: Data) -> dict[str, Budget]:
    """The newest first, each by the key under which a calibration keeps its own copy."""
    budgets = {}
    for version in instrument.budgets.order_by("-number") if instrument else ():
        key, document = str(version)[-170:], version.budget.dump()
        if stored.get(key, document) != document:
            key += f", as edited ({fingerprint(document)[:6]})"
        budgets[key] = version.budget
    return budgets


def instrument_in(calibration: Calibration, role: Role) -> Instrument | None:
    """The register's entry for this role. A customer's instrument has none."""
    return calibration.standard if role == "standard" else calibration.photometer.registered


def new_cycle(calibration: Calibration) -> tuple[Data, Data]:
    """A cycle without readings, and the budgets that it names."""
    others = Calibration.objects.filter(laboratory=calibration.laboratory, discarded=False)
    others = others.exclude(pk=calibration.pk)
    earlier = {
        "standard": others.filter(standard=calibration.standard).first(),
        "candidate": others.filter(photometer=calibration.photometer).first(),
    }
    own = calibration.fields.get("cycles") or []
    model = own or (earlier["candidate"].fields.get("cycles") if earlier["candidate"] else None)
    cycle: Data = {"nominal": list(model[-1]["nominal"] if model else USUAL_POINTS)}
    stored, budgets = calibration.fields.get("budgets") or {}, {}
    for role in ROLES:
        registered = registered_budgets(instrument_in(calibration, role), stored)
        if said := _last_said(own, role):
            cycle[role] = said
        elif registered:
            key, newest = next(iter(registered.items()))
            cycle[role], budgets[key] = {"budget": key}, newest.dump()
        elif last := earlier[role]:
            said = _last_said(last.fields.get("cycles", []), role)
            if said and "budget" not in said:
                cycle[role] = said
    return cycle, budgets


def uncertainty_of(series: Data) -> Data:
    """A copy of what a series says about its uncertainty."""
    return {key: deepcopy(series[key]) for key in UNCERTAINTY_KEYS if key in series}


def _last_said(cycles: list[Data], role: Role) -> Data:
    said = (uncertainty_of(cycle.get(role, {})) for cycle in reversed(cycles))
    return next(filter(None, said), {})


def share_uncertainties(cycles: list[Data], model: Data, *, overwrite: bool) -> None:
    """Give the other cycles the terms or budgets of `model`. A column of u is never replaced."""
    for role in ROLES:
        said = uncertainty_of(model.get(role, {}))
        for series in (cycle[role] for cycle in cycles if cycle is not model and role in cycle):
            if said and not series.get("u") and (overwrite or not uncertainty_of(series)):
                for key in UNCERTAINTY_KEYS:
                    series.pop(key, None)
                series.update(deepcopy(said))
