"""A result as the page and the certificate both show it."""

from dataclasses import dataclass
from functools import cached_property

from django.utils.safestring import SafeString

from calibrations.document import chain
from calibrations.document.checks import DECISION_RULE, Worded, worded
from calibrations.document.outcome import Outcome, State
from calibrations.document.schema import Cycle, Document
from calibrations.printing import statements
from calibrations.printing.chain_picture import chain_svg, in_line
from calibrations.printing.record import Record
from typesetting.plots import Axis, Band, Curve, Layer, Plot, Points, Rule

_READING = Axis("Instrument's reading / (nmol/mol)")
_MOST_STYLES = 4


@dataclass(frozen=True)
class StateView:
    """The instrument as it was found, or as it was left."""

    document: Document
    state: State
    key: str
    """Tells its tables from the other state's."""

    @property
    def checks(self) -> list[Worded]:
        """Each check against a limit, in words."""
        return [worded(self.document, check) for check in self.state.checks]

    @property
    def has_cross_section(self) -> bool:
        """Whether the table also has a U that includes the cross-section's."""
        return any(c.U_with_cross_section is not None for c in self.state.corrections)

    @property
    def readings(self) -> list[dict[str, object]]:
        """For each cycle, its points with what was entered for them."""
        return [
            {
                "number": cycle.number,
                "rows": [
                    {"point": point, **_entered(self.document.cycles[cycle.number - 1], index)}
                    for index, point in enumerate(cycle.points)
                ],
            }
            for cycle in self.state.cycles
        ]

    @property
    def correction_plot(self) -> SafeString:
        """The correction with its band of U, and the measured differences."""
        rows = self.state.corrections
        x = [row.reading for row in rows]
        points = [point for cycle in self.state.cycles for point in cycle.points]
        low, high = ([row.correction + sign * row.U for row in rows] for sign in (-1, 1))
        layers: list[Layer] = [
            Band(x, low, high, "Expanded uncertainty"),
            Rule(0),
            Curve(x, [row.correction for row in rows], "Correction"),
            Points(
                [point.candidate for point in points],
                [-point.difference for point in points],
                label="Standard less instrument",
                style=1,
                hollow=True,
            ),
        ]
        y = Axis("Correction / (nmol/mol)")
        return Plot("The correction over the range", _READING, y, layers, height=260).svg()

    @property
    def residual_plot(self) -> SafeString:
        """Each cycle has its own mark, unless there are too many to tell apart."""
        cycles = self.state.cycles
        groups = {f"Cycle {cycle.number}": cycle.points for cycle in cycles}
        if len(groups) > _MOST_STYLES:
            groups = {"All cycles": tuple(point for cycle in cycles for point in cycle.points)}
        layers: list[Layer] = [Rule(0)]
        for style, (label, points) in enumerate(groups.items()):
            x, y = [p.candidate for p in points], [p.residual for p in points]
            layers.append(Points(x, y, label=label, style=style, hollow=bool(style % 2)))
        axis = Axis("Residual / (nmol/mol)")
        return Plot("The residuals of the fit", _READING, axis, layers, height=260).svg()


def _entered(cycle: Cycle, index: int) -> dict[str, float | None]:
    standard, candidate = cycle.series["standard"], cycle.series["candidate"]
    return {
        "read": standard.x[index],
        "s_standard": standard.s[index] if standard.s else None,
        "s_candidate": candidate.s[index] if candidate.s else None,
    }


@dataclass(frozen=True)
class View:
    """One record, as the templates use it."""

    record: Record

    decision_rule = DECISION_RULE
    coverage = statements.COVERAGE
    scope = statements.SCOPE
    synthetic = statements.SYNTHETIC
    draft = statements.DRAFT

    @property
    def document(self) -> Document:
        return self.record.document

    @property
    def outcome(self) -> Outcome:
        return self.record.outcome

    @cached_property
    def left(self) -> StateView:
        """The state in which the instrument leaves the laboratory."""
        return StateView(self.document, self.outcome, "left")

    @cached_property
    def found(self) -> StateView | None:
        """Its state before an adjustment, if that was measured."""
        state = self.outcome.as_found
        return StateView(self.document, state, "found") if state else None

    @property
    def states(self) -> list[StateView]:
        return [*filter(None, [self.found]), self.left]

    @property
    def sentences(self) -> dict[str, str]:
        """The paragraphs that the XML also has, by name. One that does not apply is empty."""
        document, outcome, replaced = self.document, self.outcome, self.record.content.replaces
        return {
            "method": statements.method(document, outcome),
            "scale": statements.scale(outcome),
            "conformity": statements.conformity(document, outcome),
            "as_found": statements.as_found(outcome.as_found) if outcome.as_found else "",
            "adjustment": statements.adjustment(document, outcome),
            "interval": statements.interval(document, outcome),
            "traceability": chain.traceability_statement(document),
            "amendment": statements.amendment(replaced) if replaced else "",
        }

    @property
    def chain(self) -> SafeString:
        """The chain of traceability, as SVG."""
        return chain_svg(in_line(chain.links_of(self.document, self.record.content.number or "")))
