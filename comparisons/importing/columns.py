"""Which column of a table becomes what in a run."""

from dataclasses import dataclass, field, replace

from django.utils.text import capfirst

from comparisons.document.schema import ROLE_NAMES, ROLE_SYMBOLS, RUN_NAMES, Document, Role
from comparisons.importing.permitted import why_not
from comparisons.importing.roles import ROLES_BY_SYMBOL, in_order, named_role, role_by_serial
from comparisons.models import Side
from comparisons.sections import roles_of, side_of
from reading.choices import Choices, Use
from reading.measurements.layout import Layout
from reading.preview import runs
from reading.problems import InvalidInput


@dataclass(frozen=True)
class Column:
    """One column of the file, as the preview shows it."""

    number: int
    """From 1."""
    name: str
    header: str
    sample: list[str]
    use: str
    """As `Use` writes it. Empty while the user has to say."""

    @property
    def option(self) -> str:
        """The value of its drop-down list."""
        return "k" if self.use.startswith("k:") else self.use

    @property
    def meaning(self) -> str:
        """What it is read as, in words."""
        quantity, _, symbol = self.use.partition(":")
        words = (runs.PLAIN | runs.QUANTITIES).get(quantity, "")
        return f"{symbol}: {words}" if symbol else words


@dataclass(frozen=True)
class Mapping:
    """A table whose instruments have the symbols of the run's standards for labels."""

    layout: Layout
    notes: list[str]
    warnings: list[str]
    left_out: list[str]
    holds_reference: bool
    chosen: dict[int, Use] = field(default_factory=dict)
    """Where the user's word differs from what was found."""

    @property
    def columns(self) -> list[Column]:
        """Each column with its first three cells. One in doubt has no use yet."""
        sheet, rows = self.layout.block.sheet, self.layout.block.rows[:3]
        return [
            Column(
                column + 1,
                capfirst(sheet.column_name(column)),
                self.layout.heading(column).context,
                [sheet.text(row, column)[:24] for row in rows],
                "" if use.doubt else str(use),
            )
            for column, use in self.layout.uses.items()
        ]


def options(editable: tuple[Role, ...]) -> dict[str, str]:
    """What a user may say that a column is."""
    return runs.options({ROLE_SYMBOLS[role]: ROLE_NAMES[role].capitalize() for role in editable})


def form_options() -> dict[str, str]:
    """The same for a table of a result form, which holds nothing but standards' columns."""
    offered = options(tuple(ROLE_NAMES))
    return {
        use: words for use, words in offered.items() if ":" in use or use in ("ignore", "nominal")
    }


def map_columns(
    layout: Layout, choices: Choices, shown: Document, slot: str, editable: tuple[Role, ...]
) -> Mapping:
    """Give each of the table's instruments a role in the run.

    A header that names a standard decides. The other instruments take the remaining roles in the
    form's order. Columns of a role that this user may not enter are left out, and the user's own
    choices come last.
    """
    headers = {layout.uses[c].series: layout.heading(c).context for c in layout.columns("x")}
    named = {label: r for label, text in headers.items() if (r := named_role(label, text, shown))}
    guessed = in_order(
        [label for label in headers if label not in named], slot, {*named.values()}, editable
    )
    uses, refused = {}, {}
    for column, use in layout.uses.items():
        role = (named | guessed).get(use.series)
        if role in editable:
            use = replace(use, series=ROLE_SYMBOLS[role])
        elif use.series:
            refused[column], use = _why_not(role, slot), Use("ignore")
        uses[column] = use
    proposed = replace(layout, uses=uses)
    chosen = {
        c: use
        for c, use in choices.columns.items()
        if c not in uses or uses[c].doubt or _differs(use, uses[c]) or c in layout.forced
    }
    _check(proposed, chosen, editable)
    final = proposed.corrected(replace(choices, columns=chosen))
    notes = [
        f"No header names the standard in {layout.name(column)}. It was taken for the "
        f"{ROLE_NAMES[guessed[label]]}."
        for column in layout.columns("x")
        if guessed.get(label := layout.uses[column].series) in editable and column not in chosen
    ]
    if chosen:
        notes.append(f"As chosen, and not as found: {', '.join(map(layout.name, chosen))}.")
    left_out = [
        f"Left out, since {why}: {', '.join(layout.name(c) for c in columns)}."
        for why in dict.fromkeys(refused.values())
        if (columns := [c for c in refused if refused[c] == why and c not in chosen])
    ]
    secret = any(side_of((slot, role)) == Side.PILOT for role in (named | guessed).values())
    return Mapping(final, notes, _contradictions(final, shown), left_out, secret, chosen)


def _differs(chosen: Use, found: Use) -> bool:
    return chosen != found and not chosen.quantity == found.quantity == "k"


def _why_not(role: Role | None, slot: str) -> str:
    if role is None:
        return "the run has no further standard"
    if role not in roles_of(slot):
        return f"the {RUN_NAMES[slot].lower()} has no {ROLE_NAMES[role]}"
    return f"this is the {ROLE_NAMES[role]}, and {why_not(side_of((slot, role)))}"


def _check(layout: Layout, chosen: dict[int, Use], editable: tuple[Role, ...]) -> None:
    for column, use in chosen.items():
        if use.series and ROLES_BY_SYMBOL.get(use.series) not in editable:
            symbols = " or ".join(ROLE_SYMBOLS[role] for role in editable)
            raise InvalidInput(layout.problem(column, f"can only be given to {symbols} here"))


def _contradictions(layout: Layout, shown: Document) -> list[str]:
    found = []
    for column in layout.columns("x"):
        heading, role = layout.heading(column), ROLES_BY_SYMBOL[layout.uses[column].series]
        named = (role_by_serial(heading.context, shown), ROLES_BY_SYMBOL.get(heading.label))
        if other := next((each for each in named if each not in (None, role)), None):
            found.append(
                f"The instruments look swapped. The header of {layout.name(column)} names the "
                f"{ROLE_NAMES[other]}, but the column is read as the {ROLE_NAMES[role]}."
            )
    return found
