"""What the analysis of a campaign gives. The field names are those of the result's JSON."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Literal

from pydantic import AfterValidator

from analysis.budgets.models import PERMEATION
from analysis.gas.assessment import Assessment, Predicted
from analysis.gas.balance import NEED_A_REASON, Weighing
from analysis.gas.calibration import Matrix
from analysis.gas.cylinders import Difference
from analysis.gas.mixtures import CovarianceRule
from analysis.gas.sampling import Sampling
from analysis.gas.sequence import Trace, Window
from analysis.gas.stability import Stability
from analysis.gas.trend import Permeation
from analysis.outcome import Finding
from dioxide.characterisation.document import Characterised
from dioxide.document.infrared import Infrared
from dioxide.document.schema import Cylinder

Part = Literal[
    "description", "balance", "mixtures", "cylinders", "references", "spectra",
    "noise", "sequence", "calibration",
]  # fmt: skip

RULES = 2
"""The rule set of new results. A stored one is recomputed by the set that it was made with.

Set 1 did not examine the balance log, and refused mixtures whose covariance is singular.
"""


def _in_budget_order(indices: dict[str, float]) -> dict[str, float]:
    """PostgreSQL hands an object's keys back in an order of its own."""
    return {each.name: indices[each.name] for each in PERMEATION.quantities}


@dataclass(frozen=True)
class Obstacle:
    """Something that is missing or has no answer, and the part of the campaign to mend it in."""

    part: Part
    message: str


@dataclass(frozen=True)
class Rate:
    """The permeation rate in use, in ng/min."""

    value: float
    u: float
    fit: Permeation | None
    residuals: Trace | None
    """Of the balance's readings, in grams."""
    weighing: Weighing | None = None


@dataclass(frozen=True)
class Reference:
    """A reference mixture's amount fraction."""

    name: str
    flow: float
    u_flow: float
    hno3: float
    u_hno3: float
    x: float
    u: float
    indices: Annotated[dict[str, float], AfterValidator(_in_budget_order)]
    """Each quantity's share of u², in percent."""

    @property
    def relative_expanded(self) -> float:
        """U/x, with k = 2."""
        return 2 * self.u / self.x


@dataclass(frozen=True)
class Logged:
    """The sequence log, and the windows that were averaged."""

    sampling: Sampling
    trace: Trace
    windows: tuple[Window, ...]
    findings: tuple[Finding, ...]


@dataclass(frozen=True)
class Compared:
    """One cylinder's value from the calibration, against its certificate."""

    cylinder: Cylinder
    predicted: Predicted
    difference: Difference
    findings: tuple[Finding, ...]


@dataclass(frozen=True)
class OtherRule:
    """What the rule for the mixtures' covariance that was not chosen would give."""

    covariance: CovarianceRule
    mixture_covariance: Matrix | None
    """None where that rule gives no valid matrix."""
    cylinders: tuple[Compared, ...]


@dataclass(frozen=True)
class Outcome:
    """The whole result. A part that could not be computed yet is None or empty."""

    rate: Rate | None
    mixtures: tuple[Reference, ...]
    mixture_covariance: Matrix | None
    noise: Stability | None
    sequence: Logged | None
    u_response: float | None
    """That of a response which has none of its own."""
    calibration: Assessment | None
    """Its residuals are those of `mixtures`, and its predictions those of `cylinders`."""
    cylinders: tuple[Compared, ...]
    findings: tuple[Finding, ...]
    """Those that concern no one cylinder."""
    obstacles: tuple[Obstacle, ...]
    rules: int = 1
    other_rule: OtherRule | None = None
    infrared: Infrared | None = None
    characterisation: Characterised | None = None

    @property
    def all_findings(self) -> list[Finding]:
        """The campaign's own, and those of its spectra, its sequence and its cylinders."""
        logged = self.sequence.findings if self.sequence else ()
        spectral = self.infrared.all_findings if self.infrared else ()
        own = (finding for each in self.cylinders for finding in each.findings)
        return [*self.findings, *spectral, *logged, *own]

    @property
    def needing_a_reason(self) -> list[Finding]:
        """The findings that keep the results from being released without a reason."""
        return [finding for finding in self.findings if finding.code in NEED_A_REASON]

    def only(self, cylinders: Sequence[int]) -> "Outcome":
        """With no trace of the other cylinders, and so without the log that they share.

        What was found in that log bears on every cylinder, so it is kept.
        """
        found = self.calibration
        if found is not None:
            matrix = found.prediction_covariance
            found = replace(
                found,
                predictions=tuple(found.predictions[i] for i in cylinders),
                prediction_covariance=tuple(
                    tuple(matrix[i][j] for j in cylinders) for i in cylinders
                ),
                functions=tuple(
                    replace(each, predictions=tuple(each.predictions[i] for i in cylinders))
                    if each.predictions
                    # The reason for a refusal may quote any cylinder's response.
                    else replace(each, refusal="This function has no answer here.")
                    for each in found.functions
                ),
            )
        kept = tuple(self.cylinders[i] for i in cylinders)
        logged = self.sequence.findings if self.sequence else ()
        findings = (*self.findings, *map(_without_names, logged))
        other = self.other_rule
        if other and other.cylinders:
            other = replace(other, cylinders=tuple(other.cylinders[i] for i in cylinders))
        gases = [*(each.name for each in self.mixtures), *(each.cylinder.name for each in kept)]
        return replace(
            self,
            sequence=None,
            calibration=found,
            cylinders=kept,
            findings=findings,
            other_rule=other,
            infrared=self.infrared.only(gases) if self.infrared else None,
        )


def _without_names(finding: Finding) -> Finding:
    """A label in the log that names no gas may be another owner's cylinder, misspelt."""
    if finding.code != "unknown-gas":
        return finding
    message = "The sequence log has steps that name no mixture or cylinder. They are left out."
    return replace(finding, message=message)
