"""Which column of a calibration's table is x, y, or the uncertainty of one of them."""

import re
from collections.abc import Sequence

from reading.choices import Choices
from reading.columns import Survey
from reading.description import Description, is_serial
from reading.problems import InvalidInput, Problem
from reading.schema import quote
from reading.vocabulary import whole_words

FORMS = {
    "u": "standard uncertainty",
    "U": "expanded uncertainty",
    "ur": "standard uncertainty as a share of the value",
    "u%": "standard uncertainty in % of the value",
    "u2": "variance",
}
ROLES = ["x", "y", *(f"{form}({axis})" for axis in "xy" for form in FORMS), "ignore"]
_OF_THE_ANALYSER = whole_words(
    "height|intensit(y|é|ät)|observed|found|display|voltage|m?v|instrument|dut|uut|istwert"
)
_OF_THE_STANDARDS = whole_words("standards?|true|added|[cp]rm|ps[gm]m?|[eé]talon|patr[oó]n")


def slot_of(role: str) -> str:
    """`u(x)` for every form of the uncertainty of x."""
    return f"u({role[-2]})" if role.endswith(")") else role


def assign(survey: Survey, names: Sequence[str], choices: Choices) -> dict[str, tuple[int, str]]:
    """For each of `names`, its column and its role. An uncertainty of x may be absent."""
    survey.check_roles(choices.roles, ROLES)
    hidden = survey.block.sheet.hidden_columns
    columns = sorted(
        {c for c in survey.numbers if choices.roles.get(c) != "ignore"}
        | {c for c, role in choices.roles.items() if role != "ignore"}
    )
    if len([c for c in columns if c not in hidden]) >= len(names):
        columns = [c for c in columns if c not in hidden or c in choices.roles]
    slots = _by_headers(survey, columns) | {
        c: slot_of(role) for c, role in choices.roles.items() if role != "ignore"
    }
    taken = {slots[c] for c in slots.keys() & choices.roles.keys()}
    slots = {c: s for c, s in slots.items() if c in choices.roles or s not in taken}
    slots = _without_doubles(survey, {c: s for c, s in slots.items() if s in names})
    found = sorted(slots.values())
    exact = len(columns) == 3 and found == ["u(y)", "x", "y"]
    if found != sorted(names) and not exact:
        slots = _by_order(survey, columns, slots, names)
    return {
        slot: (column, choices.roles.get(column) or _role(survey, column, slot))
        for column, slot in slots.items()
    }


def _axis(about: Description) -> str:
    """The symbol decides, and then the words: a “measured concentration” is a response."""
    symbols = set(re.findall(r"(?i)(?<![^\W_])[xy](?![^\W_])", about.words.lower()))
    if len(symbols) == 1:
        return str(symbols.pop())
    if about.instrument == "RS" or about.says("nominal"):
        return "x"
    if about.says("response") or re.search(r"(?i)analy[sz]", about.words):
        return "y"
    if about.says("fraction"):
        return "x"
    if about.is_spread:
        return ""
    if _OF_THE_ANALYSER.search(about.words):
        return "y"
    return "x" if _OF_THE_STANDARDS.search(about.words) else ""


def _may_be_values(about: Description) -> bool:
    intensity = re.fullmatch(r"(?i)intensit\w+", about.words)
    return not about.is_spread and (about.quantity != "other" or bool(intensity))


def _by_headers(survey: Survey, columns: list[int]) -> dict[int, str]:
    about = {column: survey.described[column] for column in columns}
    values = [c for c in columns if _may_be_values(about[c])]
    slots = {c: axis for c in values if (axis := _axis(about[c]))}
    if len(values) == 2 and len(slots) == 1 and len(columns) == 4:
        # One of two is named, so the other is the other.
        slots[next(c for c in values if c not in slots)] = "y" if "x" in slots.values() else "x"
    for column in columns:
        if about[column].is_spread:
            origin = survey.block.sheet.origins.get(column)
            words = set(about[column].unknown)
            namesakes = [c for c in values if words and words <= set(about[c].unknown)]
            namesake = namesakes[0] if len(namesakes) == 1 else None
            owner = origin.column if origin else namesake
            if owner is None and not _axis(about[column]):
                owner = max((c for c in values if c < column), default=None)
            if axis := _axis(about[column]) if owner is None else slots.get(owner, ""):
                slots[column] = f"u({axis})"
    return slots


def _without_doubles(survey: Survey, slots: dict[int, str]) -> dict[int, str]:
    """Beside a column that is headed by its bare symbol, other forms of it add nothing."""

    def is_bare(column: int) -> bool:
        pattern = r"(u[ _(]{0,2})?[xy]\)?(?: ?[/(\[][^%]*)?"
        about = survey.described[column]
        return bool(re.fullmatch(pattern, about.text.strip("# "))) and (about.k or 1) == 1

    bare = {slot for column, slot in slots.items() if is_bare(column)}
    return {c: slot for c, slot in slots.items() if slot not in bare or is_bare(c)}


def _by_order(
    survey: Survey, columns: list[int], slots: dict[int, str], names: Sequence[str]
) -> dict[int, str]:
    """As B_LEAST has them, unless a header says otherwise."""
    origins, place = survey.block.sheet.origins, survey.block.place
    columns = sorted(columns, key=lambda c: (origins[c].column, 1) if c in origins else (c, 0))
    if len(columns) != len(names):
        count = "1 column" if len(columns) == 1 else f"{len(columns)} columns"
        cause = f"has {count} of numbers, where {len(names)} are needed: {', '.join(names)}"
        raise InvalidInput(Problem(place, cause, ("roles",)))
    for column, name in zip(columns, names, strict=True):
        about = survey.described[column]
        misplaced = about.is_spread and name in "xy" and not about.standard
        twice = list(slots.values()).count(slots.get(column, "")) > 1 and not _has_symbol(about)
        if (slots.get(column, name) != name and not twice) or misplaced:
            headed = slots.get(column) or f"as a {about.kind}"
            cause = (
                f"column {column + 1} is headed {headed}, where {name} is expected; "
                f"head the columns {', '.join(names)}"
            )
            raise InvalidInput(Problem(place, cause, ("roles", column)))
    return dict(zip(columns, names, strict=True))


def _has_symbol(about: Description) -> bool:
    return bool(re.search(r"(?i)\b[xy]\b", about.words))


def _role(survey: Survey, column: int, slot: str) -> str:
    """The form in which the column gives its slot."""
    about = survey.described[column]
    if slot in "xy":
        return slot
    axis, units = slot[2], about.units | about.cell_units
    theirs = [each for each in survey.described.values() if not each.is_spread]
    names = " ".join(each.text for each in theirs).casefold()
    unread = [word for word in about.unknown if word.casefold() not in names]
    # Where the values themselves are in %, so is their uncertainty.
    in_percent = any(_axis(each) == axis and "%" in each.units | each.cell_units for each in theirs)
    if about.statistic == "spread" and not about.squared and not about.expanded:
        cause = f"does not say whether it is u({axis}) or an expanded uncertainty U({axis})"
    elif about.relative and not (in_percent and about.units | about.cell_units == {"%"}):
        if "%" in units | about.named_units("percent") and not about.squared:
            return f"u%({axis})"
        cause = f"is a {about.kind}; say if it is in %, u%({axis}), or a share of 1, ur({axis})"
    elif not about.is_spread and re.search(r"(?i)\b(weights?|gewicht\w*|poids|w)\b", about.words):
        cause = f"is headed as a weight, and not as u({axis})"
    elif unread and about.is_spread and not any(map(is_serial, unread)):
        cause = f"has {quote(' '.join(unread))} in its header, which is not understood"
    elif about.is_spread and about.quantity == "other" and "err" not in about.words.lower():
        cause = f"speaks of something besides {axis}, which is not understood"
    elif about.factor:
        cause = f"has the factor {quote(about.factor)} in its header, which could mean two things"
    elif about.squared:
        return f"u2({axis})"
    else:
        return f"U({axis})" if is_expanded(survey, about) else slot
    raise InvalidInput(Problem(survey.place(column), cause, ("roles", column)))


def is_expanded(survey: Survey, about: Description) -> bool:
    """Whether a column holds U, and not u.

    Its own header decides first, then a coverage factor that the file states, and last the case of
    the letter.
    """
    if about.k is not None or about.expanded:
        return about.k != 1
    if about.standard or about.symbol == "u" or about.statistic != "u":
        return False
    if survey.coverage_factor() not in (None, 1):
        return True
    # In a header of nothing but capitals, the case of U says nothing.
    capitals = all(each.words == each.words.upper() for each in survey.described.values())
    return about.symbol == "U" and not (capitals and about.words.isupper())
