"""What a report carries, from which `verify` recomputes it."""

import json

from analysis import __version__
from analysis.cross_section import SCALES
from analysis.outcome import Outcome
from comparisons.document.cross_sections import added_uncertainties
from comparisons.document.evaluation import dump_outcome, input_hash
from comparisons.document.readings import alpha_of, factor_of, read_series, uncertainties
from comparisons.document.schema import FORMAT, Document, Role, Series
from comparisons.printing.content import Content
from instruments.budgets.quantities import budget_quantities
from reading.schema import Strict
from typesetting.pdf import Attachment

DOCUMENT_FILE = "comparison.json"
RESULT_FILE = "result.json"
RESULT_FORMAT = "qmk1-result/1"


class Stated(Strict):
    """What a report prints beyond its readings and its result."""

    organiser: str
    content: Content


def attachments_of(document: Document, outcome: Outcome) -> list[Attachment]:
    """The readings without the contact, and the result at full precision."""
    record = {
        "format": RESULT_FORMAT,
        "software": f"qmk1 {__version__}",
        "input_hash": input_hash(document),
        "result": dump_outcome(outcome),
    }
    readings = document.without_contact().dump()
    return [
        Attachment(DOCUMENT_FILE, _json(readings), f"The readings, as {FORMAT}", "Source"),
        Attachment(RESULT_FILE, _json(record), "The result, at full precision"),
    ]


def quantities_of(document: Document, outcome: Outcome, content: Content) -> dict[str, object]:
    """Every value that a report prints. Issued reports name them by their paths in this tree, so
    add to it freely, but never remove a path or change what it means."""
    annex = outcome.annex
    return {
        "result": outcome,
        "document": document.without_contact(),
        "series": {
            slot: {role: _series(document, role, each) for role, each in read_series(run).items()}
            for slot, run in document.slots.items()
        },
        "budgets": {
            name: budget_quantities(budget) for name, budget in (document.budgets or {}).items()
        },
        "added": added_uncertainties(document, outcome.rules),
        "since_annex": {
            leg.kind: {
                "slope": leg.fit.slope - annex.fit.slope,
                "intercept": leg.fit.intercept - annex.fit.intercept,
            }
            for leg in outcome.legs
            if annex
        },
        "scales": {scale.name: scale for scale in SCALES},
        "u_of_scales": {
            scale.name: {
                "cross_section": scale.relative_u * scale.cross_section,
                "absorption_coefficient": scale.relative_u * scale.absorption_coefficient,
            }
            for scale in SCALES
        },
        "history": content.history,
    }


def _series(document: Document, role: Role, series: Series) -> dict[str, object]:
    factor, u = factor_of(document, role, series), uncertainties(document, series)
    return {
        "u": u,
        "alpha": alpha_of(document, series),
        "factor": factor,
        "converted_x": [value and factor * value for value in series.x],
        "converted_u": [value and factor * value for value in u],
    }


def _json(data: object) -> bytes:
    return json.dumps(data, indent=1, ensure_ascii=False, allow_nan=False).encode()
