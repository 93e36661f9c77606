"""A document by its sections: whose each value is, and what to call it.

A section is a run's slot, or a top-level key such as "participant". Paths here start with one.
"""

from comparisons.document.places import name_place
from comparisons.document.schema import RUN_NAMES, RUN_ROLES, Role, RunKind
from comparisons.models import Side
from comparisons.storage import Data
from reading.problems import Path
from records.changes import Change, changes, fingerprint

PILOT_ROLES: tuple[Role, ...] = ("reference", "check")
KINDS: dict[str, RunKind] = {**{kind: kind for kind in RUN_ROLES}, "annex": "direct"}
"""The kind of run that each slot holds."""


def slots_of(protocol: str) -> tuple[str, ...]:
    """The places for runs under this protocol, in the order of the form."""
    return ("direct", "annex") if protocol == "A" else ("first", "calibration", "second", "annex")


def roles_of(slot: str) -> tuple[Role, ...]:
    """The series that a slot can hold, in the order of the form's columns."""
    roles = RUN_ROLES[KINDS[slot]]
    return (*roles, "check") if "reference" in roles else roles


def side_of(path: Path) -> Side:
    """The pilot's are the calibration, its own standards, the link, and the choice of method."""
    section, role = (*path, None, None)[:2]
    if section in ("calibration", "linking", "weighting", "conversion"):
        return Side.PILOT
    is_pilots = role in PILOT_ROLES and (section == "instruments" or section in KINDS)
    return Side.PILOT if is_pilots else Side.PARTICIPANT


def runs_in(data: Data) -> dict[str, Data]:
    """The runs of a document's JSON, by slot. They are not copies."""
    runs = {run["kind"]: run for run in data["runs"]}
    return runs | ({"annex": data["annex"]} if data.get("annex") else {})


def put_run(data: Data, slot: str, run: Data | None) -> None:
    """Replace a slot's run, add it in the protocol's order, or with None remove it."""
    if slot == "annex":
        data["annex"] = run
        return
    runs = [other for other in data["runs"] if other["kind"] != slot]
    order = list(RUN_NAMES)
    place = sum(order.index(other["kind"]) < order.index(slot) for other in runs)
    place = next((i for i, other in enumerate(data["runs"]) if other["kind"] == slot), place)
    data["runs"] = runs[:place] + ([run] if run else []) + runs[place:]


def drop_unused_budgets(data: Data) -> None:
    """Remove from the document the budgets that no series names."""
    used = {
        series.get("budget")
        for slot, run in runs_in(data).items()
        for role in roles_of(slot)
        if (series := run.get(role))
    }
    budgets = data.pop("budgets", None) or {}
    if kept := {key: budget for key, budget in budgets.items() if key in used}:
        data["budgets"] = kept


def by_section(data: Data) -> Data:
    """Runs go by their slots, and a budget's name carries a mark of its content."""
    sections = {k: v for k, v in data.items() if k not in ("format", "runs", "annex", "budgets")}
    for slot, run in runs_in(data).items():
        sections[slot] = {key: value for key, value in run.items() if key != "kind"}
        for role in roles_of(slot):
            if (key := (run.get(role) or {}).get("budget")) is not None:
                mark = fingerprint((data.get("budgets") or {}).get(key))[:8]
                sections[slot][role] = run[role] | {"budget": f"{key} [{mark}]"}
    return sections


def section_path(data: Data, path: Path) -> Path:
    """A document's path, such as ("runs", 0, "national"), as one that starts with a section."""
    if len(path) > 1 and path[0] == "runs" and isinstance(path[1], int):
        return (data["runs"][path[1]]["kind"], *path[2:])
    return path


def name_section_place(path: Path) -> str:
    """What a message calls a place whose path begins with a slot, or with a top-level key."""
    slot = path[0]
    if slot in RUN_ROLES:
        return name_place({"runs": [{"kind": slot}]}, ("runs", 0, *path[1:]))
    return name_place(None, path)


def differences(before: Data, after: Data) -> list[Change]:
    """The changed values. Runs are matched by their slots, and not by their order."""
    return changes(by_section(before), by_section(after), name_section_place)
