"""The demo's comparisons, from the published reports: NPL's is final, ISCIII's awaits review."""

import json

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from comparisons import editing, results
from comparisons.findings import accept_finding, findings_of
from comparisons.models import Comparison
from comparisons.review import steps
from comparisons.review.revisions import state_earlier_participations
from comparisons.storage import Data
from instruments.demo import published_budget
from instruments.examples import example_budget
from instruments.models import Instrument
from instruments.services import find_or_add_budget
from participants.models import User

_KIT = "The SRP upgrade kit was installed."
_ELECTRONICS = "The electronics module was replaced."
_AT_THE_BIPM = {"stabilisation_h": "more than 8 h", "conditioning_h": "more than 24 h"}
"""The printed forms give these two times as lower bounds."""
_EARLIER_PARTICIPATIONS = {"NPL": 3, "ISCIII": 4}
"""The reports call themselves the fourth and the fifth."""


def _example(name: str) -> Data:
    data: Data = json.loads((settings.EXAMPLES_DIR / f"{name}.json").read_text(encoding="utf-8"))
    return data


def _modify(data: Data, role: str, changes: dict[str, str]) -> None:
    listed = [{"date": day, "description": text} for day, text in changes.items()]
    data["instruments"][role]["modifications"] = listed


def _use(data: Data, series: Data, budget: str) -> None:
    report = data["participant"]["acronym"]
    data.setdefault("budgets", {})[budget] = published_budget(budget, report).dump()
    series["budget"] = budget


def npl() -> Data:
    """With its budgets, and the run from before the upgrade as an annex."""
    data = _example("npl-2022")
    data["participant"]["address"] = "Hampton Road, Teddington, Middlesex TW11 0LW, United Kingdom"
    _modify(data, "reference", {"2009": _KIT, "2021": _ELECTRONICS})
    _modify(data, "national", {"2008": _KIT, "2022-06": _ELECTRONICS})
    note = "This run was made before the electronics module of SRP20 was replaced."
    data["annex"] = annex = _example("npl-2022-before-upgrade")["runs"][0] | {"note": note}
    for run, budget in ((annex, "npl-srp20-before-upgrade"), (data["runs"][0], "npl-srp20")):
        _use(data, run["reference"], "bipm-srp27")
        _use(data, run["national"], budget)
        run["conditions"]["wording"] = dict(_AT_THE_BIPM)
    for role in ("reference", "national"):
        data["runs"][0][role]["checks"] = "Pressure and temperature were checked. No adjustment."
    return data


def isciii() -> Data:
    """The published readings of ISCIII's comparison, with its budgets and modifications."""
    data = _example("isciii-2017")
    data["participant"]["address"] = "Ctra. Majadahonda-Pozuelo km 2, 28220 Majadahonda, Spain"
    _modify(data, "reference", {"2009": _KIT})
    _modify(data, "national", {"2010": _KIT})
    first, calibration, second = data["runs"]
    for run in (first, second):
        _use(data, run["national"], "isciii-srp22")
        _use(data, run["transfer"], "isciii-49ips")
        run["national"]["checks"] = (
            "Pressure, temperature, scalers and stability were checked. No adjustment."
        )
        run["transfer"]["checks"] = (
            "Pressure, temperatures, flows and intensities were checked. No adjustment."
        )
    _use(data, calibration["reference"], "bipm-srp27")
    _use(data, calibration["transfer"], "isciii-49ips-at-bipm")
    calibration["conditions"]["wording"] = dict(_AT_THE_BIPM)
    return data


@transaction.atomic
def load(staff: User) -> User:
    """Returns the participant whose login the demo shows, which has no password yet."""
    if not _loaded(npl()):
        _publish(_submitted(npl(), staff), staff)
    if not (comparison := _loaded(isciii())):
        comparison = _submitted(isciii(), staff)
        _add_present_budget(comparison, staff)
    return _participant(comparison, "participant@example.org")


def _add_present_budget(comparison: Comparison, staff: User) -> None:
    """The run page proposes it as soon as the reference is set to the new cross-section."""
    reference = Instrument.objects.get(uses__comparison=comparison, uses__role="reference")
    find_or_add_budget(reference, example_budget("bipm-srp27-protocol-2.1"), by=staff)


def _loaded(data: Data) -> Comparison | None:
    return Comparison.objects.filter(header__source=data["source"]).order_by("pk").first()


def _participant(comparison: Comparison, email: str, *, is_active: bool = True) -> User:
    return User.objects.filter(email=email).first() or User.objects.create_user(
        email, name="Demo participant", institute=comparison.institute, is_active=is_active
    )


def _submitted(data: Data, staff: User) -> Comparison:
    comparison = editing.create(data, by=staff)
    earlier = _EARLIER_PARTICIPATIONS[data["participant"]["acronym"]]
    state_earlier_participations(comparison, earlier, by=staff)
    steps.submit(comparison, by=staff)
    results.analyse_now(comparison)
    comparison.refresh_from_db()
    return comparison


def _publish(comparison: Comparison, staff: User) -> None:
    for finding in findings_of(comparison):
        if finding.open:
            accept_finding(comparison, finding.key, "The data are as published.", by=staff)
    steps.issue_draft_a(comparison, by=staff)
    steps.accept(comparison, 1, by=_participant(comparison, "demo@example.org", is_active=False))
    steps.issue_draft_b(comparison, by=staff)
    reference = "demonstration only, not an official approval"
    steps.publish(comparison, timezone.localdate(), reference, by=staff)
