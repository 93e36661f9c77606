"""What a campaign's report carries beside its result, so that `verify` can check its text."""

import datetime
from typing import Any

from dioxide.document.content import Content
from dioxide.document.mixtures import as_used, budget_of
from dioxide.document.outcome import Outcome
from dioxide.document.schema import Document
from dioxide.presenting import ResultView
from dioxide.selectors import Shown
from instruments.budgets.quantities import budget_quantities
from reading.schema import Strict


class Stated(Strict):
    """What a report prints beyond its inputs and its result."""

    content: Content
    """It names no owner but the one whose copy this is."""
    copy_for: int | None
    released: datetime.datetime | None
    logs: dict[str, dict[str, Any]]
    """Key for key as among the inputs, for their digest."""


def stated_of(shown: Shown, organiser: str) -> Stated:
    """The names, the release and the logs of this copy. It names no other owner."""
    content = shown.content or Content(organiser=organiser, owners={})
    owners = {key: owner for key, owner in content.owners.items() if key == shown.copy}
    return Stated(
        content=content.model_copy(update={"owners": owners}),
        copy_for=shown.owner.pk if shown.owner else None,
        released=shown.release.created if shown.release else None,
        logs=shown.logs,
    )


def quantities_of(document: Document, outcome: Outcome) -> dict[str, object]:
    """Every value that a report prints. Issued reports name them by their paths in this tree, so
    add to it freely, but never remove a path or change what it means."""
    rate, fit = outcome.rate, outcome.calibration
    weighing = rate and rate.weighing
    test = outcome.characterisation and outcome.characterisation.linearity
    mixtures = list(map(as_used, document.mixtures, outcome.mixtures))
    return {
        "result": outcome,
        "document": document,
        "relative_expanded": [each.relative_expanded for each in outcome.mixtures],
        "correlations": [row for _, row in ResultView(document, outcome).correlations()],
        "u_coefficients": fit.uncertainties if fit else None,
        "molar_volume": document.facility.volume,
        "weighing_hours": rate.fit.hours if rate and rate.fit else None,
        "steps_in_micrograms": [step.micrograms for step in weighing.steps] if weighing else None,
        "u_linearity": test
        and {"linear": test.linear.uncertainties, "quadratic": test.quadratic.uncertainties},
        "budgets": [
            budget_quantities(budget_of(mixture, document.facility, rate))
            for mixture in mixtures
            if rate
        ],
    }
