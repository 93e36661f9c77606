"""The editable parts of a report, as they stand until someone edits them.

Names, numbers and verdicts are placeholders, so a text that was edited from these stays true.
"""

from analysis.outcome import FIRST_RULES, Outcome
from comparisons.document.readings import is_photometer
from comparisons.document.schema import ROLE_NAMES, Document, Role
from comparisons.printing.content import Content, Prose
from comparisons.printing.naming import names_of, ordinal
from comparisons.printing.references import default_references

_GAS = (
    "The method needs one supply of purified air, dry and free of ozone, nitrogen oxides and "
    "hydrocarbons. One stream of it is the reference air. The other passes an ultraviolet lamp, "
    "which makes ozone from its oxygen; the lamp's intensity sets the amount fraction. The "
    "instruments draw both gases from a common manifold that is vented to the room, through inert "
    "tubes of equal length, so that all of them sample the same mixture at ambient pressure."
)
_SEQUENCE = (
    "The protocol prescribes twelve points, at the nominal amount fractions (0, 220, 80, 420, 120, "
    "320, 30, 370, 170, 500, 270, 0) nmol/mol in that order, and each point is the mean of ten "
    "readings. The sequence may be repeated until the instruments are steady, and one repeat is "
    "reported."
)


def default_prose(document: Document, outcome: Outcome, content: Content) -> Prose:
    """The standard wording for this comparison. Names and figures stay placeholders."""
    named = names_of(document).standards
    the = {
        role: f"the {title} {{{role}}}" if role in named else f"the {title}"
        for role, title in ROLE_NAMES.items()
    }
    way = "direct" if document.protocol == "A" else f"made through {the['transfer']}"
    if document.linking:
        way += " of the linking laboratory, {linking}"
    compared = (
        f"was compared with {the['reference']}, which {{organiser}} maintains. The comparison was "
        f"{way}, and covered nominal ozone amount fractions from {{lowest}} nmol/mol to "
        "{highest} nmol/mol."
    )
    national = the["national"].replace("standard", "ozone standard")
    record = participation(content, "{acronym}")
    record += " " * bool(record)
    return Prose(
        authors="{organiser}\n" + "{linking}\n" * bool(document.linking) + "{institute}",
        abstract=(
            f"Within the ongoing key comparison BIPM.QM-K1, {national} of {{institute}} "
            f"{compared} {{degrees}} {{agreement}}"
        ),
        procedure="\n\n".join([_route(document, the), _GAS, _limits(document, outcome.rules)]),
        standards=_standards(document),
        conclusion=(
            f"{record}T{the['national'][1:]} of {{acronym}} {compared} {{agreement}} {{degrees}}"
        ),
        references=default_references(document, outcome.rules, content.link),
    )


def participation(content: Content, acronym: str) -> str:
    """Which participation this is. Empty where that is not known."""
    if content.participation_number:
        return f"This is the {ordinal(content.participation_number)} participation of {acronym}."
    if content.participation:
        return f"This is the {ordinal(content.participation)} participation of {acronym} on record."
    return ""


def _limits(document: Document, rules: str) -> str:
    prepared = "stabilise for at least 8 h"
    in_a_leg = ", or for the national standard in a run without the reference."
    if rules != FIRST_RULES:
        prepared += ", and are then conditioned for at least 2 h with over 500 nmol/mol of ozone"
        in_a_leg = (
            ". In a run without the reference, it allows the national standard and the transfer "
            "standard 2 nmol/mol, or 1.5\u00a0% of the mean where that is more."
        )
    return (
        f"{_SEQUENCE} The protocol asks that the instruments first {prepared}. It takes a point as "
        "steady if the standard deviation of the reference standard's readings is below "
        f"1 nmol/mol{in_a_leg if document.protocol == 'B' else '.'}"
    )


def _route(document: Document, the: dict[Role, str]) -> str:
    if document.protocol == "A":
        return (
            f"The comparison followed protocol A, in which {the['national']} is run side by side "
            f"with {the['reference']}."
        )
    first, second = document.run("first"), document.run("second")
    if document.linking:
        return (
            f"This is a linked comparison, and is evaluated as in protocol B. "
            f"T{the['transfer'][1:]} belongs to the linking laboratory, {{linking}}, and has "
            f"itself been compared with {the['reference']}. "
            f"That run serves as its calibration. The transfer standard was run beside "
            f"{the['national']} {'twice' if first and second else 'once'}."
        )
    if first and second:
        legs = "twice, in a first comparison due before that calibration and a second due after it"
    else:
        legs = f"once, in a comparison due {'before' if first else 'after'} that calibration"
    return (
        f"The comparison followed protocol B, in which {the['national']} and {the['reference']} "
        f"are linked by a third instrument. T{the['transfer'][1:]} was calibrated by the "
        f"reference standard. It was run beside the national standard {legs}."
    )


def _standards(document: Document) -> str:
    text = (
        "This section gives the principle of ultraviolet photometry, the value of the ozone "
        "cross-section on which the readings rest, and the condition and uncertainty of each "
        "standard."
    )
    for role, title in ROLE_NAMES.items():
        if not is_photometer(document, role):
            text += f" The {title} is not an ultraviolet photometer."
    return text
