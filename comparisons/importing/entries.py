"""The values that a file would change, apart from its readings, under the form's labels."""

from dataclasses import dataclass

from comparisons.document.schema import ROLE_NAMES, Document
from comparisons.entry import labels
from comparisons.sections import KINDS, by_section, name_section_place
from comparisons.storage import Data
from reading.problems import Path
from records.changes import differing

_POINTS = ("nominal", "x", "s", "u")
_TEXTS = {
    label.key: label.text
    for label in (
        *labels.PARTICIPANT,
        *labels.OPTIONS,
        *labels.SERIES,
        *labels.INSTRUMENT,
        *labels.RUN,
        *labels.CONDITIONS,
    )
} | {"checks": "Checks and adjustments", "budget_note": "Uncertainty budget, in words"}


@dataclass(frozen=True)
class Entry:
    """One changed value."""

    part: str
    label: str
    before: str
    after: str
    wording: str = ""


def changed_entries(before: Document | None, after: Document) -> list[Entry]:
    """One entry for each field of the form that differs. `before` is None for a new comparison."""
    old, new = by_section(before.dump()) if before else {}, by_section(after.dump())
    entries: dict[Path, Entry] = {}
    for path, was, now in differing(old, new):
        if isinstance(path[-1], int) and path[-2] in _POINTS:
            continue
        wording = ""
        if path[1:2] == ("conditions",) and path[2] != "generator":
            # A range, and a value with its wording, each take one row.
            key = path[3] if path[2] == "wording" else path[2]
            path = (*path[:2], key)
            (was, _), (now, wording) = (_condition(each, path) for each in (old, new))
        elif path[-1] in ("began", "ended"):
            was, now = was.replace("T", " "), now.replace("T", " ")
        entries[path] = Entry(*_name(path), was, now, wording)
    return list(entries.values())


def _condition(sections: Data, path: Path) -> tuple[str, str]:
    conditions = sections.get(str(path[0]), {}).get("conditions", {})
    ends = (text for _, _, text in differing(None, conditions.get(path[2])))
    return " to ".join(dict.fromkeys(ends)), conditions.get("wording", {}).get(path[2], "")


def _name(path: Path) -> tuple[str, str]:
    depth = 0
    if path[0] in (*KINDS, "instruments"):
        depth = 2 if path[1] in ROLE_NAMES else 1
    text = _TEXTS.get(".".join(map(str, path[depth:]))) or name_section_place(path[depth:])
    return name_section_place(path[:depth]) if depth else "General", text
