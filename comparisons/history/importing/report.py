"""One report's printed results, in the JSON that `analyse --published` also reads."""

from analysis.outcome import KEY_NOMINALS
from comparisons.document.printed import PrintedLeg, parse_printed
from comparisons.document.schema import Participant
from comparisons.history.entries import Entry, Figures, parse_month
from reading.json_text import load_json
from reading.problems import InvalidInput, Problem
from reading.schema import Name, Strict, Text, parse


class Heading(Strict):
    """Whose results these are, and of which month."""

    participant: Participant
    measured: Name
    source: Text | None = None


def read_report(data: bytes, source: str) -> Entry:
    """The file as an entry. `source` is used only if the file names none."""
    content = load_json(data)
    printed = parse_printed(content)
    assert isinstance(content, dict), "parse_printed takes nothing else"
    heading = parse(Heading, {key: content[key] for key in Heading.model_fields if key in content})
    try:
        month = parse_month(heading.measured)
    except ValueError as error:
        raise InvalidInput(Problem("measured", str(error))) from None
    legs: dict[str, PrintedLeg] = {leg.kind: leg for leg in printed.legs}
    if len(printed.legs) == 1:
        legs = {"only": printed.legs[0]}
    elif legs.keys() != {"first", "second"}:
        raise InvalidInput(Problem("legs", "must hold one leg, or a first and a second"))
    participant = heading.participant
    return Entry(
        participant.acronym,
        month,
        heading.source or source,
        {name: _figures(leg) for name, leg in legs.items()},
        name=participant.name or "",
        country=participant.country or "",
    )


def _figures(leg: PrintedLeg) -> Figures:
    figures = {"slope": leg.fit.slope, "u_slope": leg.fit.u_slope} if leg.fit else {}
    for nominal in KEY_NOMINALS:
        if point := next((point for point in leg.points if point.nominal == nominal), None):
            figures |= {f"d_{nominal:g}": point.d, f"U_d_{nominal:g}": point.U_d}
    return {key: value for key, value in figures.items() if value is not None}
