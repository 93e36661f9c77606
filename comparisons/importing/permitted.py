"""Takes out of a file what its sender may not write, and says so."""

from collections.abc import Iterator
from copy import deepcopy

from comparisons import access
from comparisons.document.schema import ROLE_NAMES, RUN_NAMES
from comparisons.importing.target import Target
from comparisons.models import Comparison, Side
from comparisons.parties import owner_of
from comparisons.sections import KINDS, name_section_place, put_run, runs_in, side_of
from comparisons.storage import Data
from participants.models import User
from reading.problems import Path
from records.changes import differing

_ALWAYS = ("format", "protocol", "budgets")


def why_not(side: Side) -> str:
    """Why a value of this side was left out."""
    return "the pilot's staff enter it" if side == Side.PILOT else "it is locked since submission"


def holds_reference(data: Data) -> bool:
    """Whether the data hold any reading that belongs to the pilot's side."""
    return any(
        side_of((slot, role)) == Side.PILOT and any(x is not None for x in run[role]["x"])
        for slot, run in runs_in(data).items()
        for role in ROLE_NAMES
        if role in run
    )


def _drop_others(data: Data, shown: Data, comparison: Comparison, user: User) -> Iterator[str]:
    """Take out what belongs to the other laboratory, or to the run that the comparison rests on."""

    def drop(holder: Data, stored: Data, path: Path) -> Iterator[str]:
        for key, value in list(holder.items()):
            inner = (*path, key)
            if access.is_from_source(comparison, inner):
                cause = "it is taken from an earlier run"
            elif side_of(inner) != Side.PILOT and access.is_others(comparison, user, inner):
                cause = f"{owner_of(comparison, inner)} enters it"
            else:
                if isinstance(value, dict) and len(inner) < 3:
                    yield from drop(value, stored.get(key) or {}, inner)
                continue
            del holder[key]
            if any(new for _, _, new in differing(stored.get(key), value)):
                yield f"{name_section_place(inner)}: left out, since {cause}."

    runs = runs_in(data)
    sections = runs | ({"participant": data["participant"]} if "participant" in data else {})
    yield from drop(sections, shown, ())
    yield from drop(data.get("instruments", {}), shown.get("instruments", {}), ("instruments",))
    if "participant" not in sections:
        data.pop("participant", None)
    for slot in runs.keys() - sections.keys():
        put_run(data, slot, None)


def permitted(data: Data, target: Target) -> tuple[Data, list[str]]:
    """The part of a document that may be written, and a line for each thing that was left out."""
    shown = target.shown.dump() if target.shown else {"runs": []}
    shown |= runs_in(shown)
    data, left_out = deepcopy(data), list[str]()
    if target.comparison:
        left_out += _drop_others(data, shown, target.comparison, target.user)

    def keep(path: Path, given: object, stored: object, what: str = "") -> bool:
        if side_of(path) in target.sides:
            return True
        # What only repeats the stored values, as a downloaded workbook does, is no loss.
        if any(new for _, _, new in differing(stored, given)):
            place = name_section_place(path) + what
            left_out.append(f"{place}: left out, since {why_not(side_of(path))}.")
        return False

    part: Data = {key: data[key] for key in _ALWAYS if key in data} | {"runs": []}
    for key, value in () if target.slot else data.items():
        if key == "instruments":
            stored = shown.get(key, {})
            part[key] = {r: v for r, v in value.items() if keep((key, r), v, stored.get(r))}
        elif key not in (*_ALWAYS, "runs", "annex") and keep((key,), value, shown.get(key)):
            part[key] = value
    for slot, run in runs_in(data).items():
        stored = shown.get(slot) or {}
        if target.slot and slot != target.slot:
            left_out.append(f"{RUN_NAMES[slot]}: left out, since this upload is for one run.")
        elif side_of((slot,)) == Side.PILOT and not keep((slot,), run, stored):
            continue
        else:
            kept: Data = {
                r: v
                for r, v in run.items()
                if r in ROLE_NAMES and keep((slot, r), v, stored.get(r))
            }
            details = {key: value for key, value in run.items() if key not in ROLE_NAMES}
            if keep(
                (slot,), details, {k: stored.get(k) for k in details}, ", all but the readings"
            ):
                kept |= details
            if kept:
                put_run(part, slot, {"kind": KINDS[slot], "nominal": run["nominal"], **kept})
    return part, left_out
