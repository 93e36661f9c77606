"""The matrix of equivalence: for any two institutes, the difference of their results."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from itertools import combinations

from analysis.outcome import KEY_NOMINALS, Weighting
from analysis.pairwise import Loadings, assumed_loadings, covariance, loadings_of, u_of_difference
from analysis.protocols import solve
from comparisons.document.dates import run_dates
from comparisons.document.inputs import comparison_of
from comparisons.document.schema import Document
from comparisons.history.matching import same_readings
from comparisons.history.models import LegResult
from comparisons.kcdb.equivalence import DECIMALS, UNIT
from comparisons.models import Publication
from typesetting import numbers

PRINTED_ALPHA = 8.5e-6
"""The covariance coefficient that the BIPM's published reports give for SRP27."""


@dataclass(frozen=True)
class Pair:
    """The field names are those of the API. `d` is the first result less the second."""

    first: str
    second: str
    d: float
    U_d: float
    covariance: float
    shared_run: bool
    assumed: bool
    synthetic: bool


@dataclass(frozen=True)
class Matrix:
    """All pairs of results at one nominal value."""

    nominal: int
    labels: list[str]
    pairs: list[Pair]
    without_value: list[str]
    assumption: str
    """Empty unless a result is known only as printed."""

    @property
    def shares_runs(self) -> bool:
        """Whether any two results rest on the same run with the reference."""
        return any(pair.shared_run for pair in self.pairs)


@dataclass(frozen=True)
class _Run:
    """A comparison's run with the reference."""

    day: date | None
    reference: list[float]
    standard: list[float]


@dataclass(frozen=True)
class _Entry:
    leg: LegResult
    d: float
    loadings: Loadings
    run: _Run | None = None
    source: int | None = None
    """The comparison in which the run was entered."""


# Anyone may ask for the matrix, and a published result never changes.
@lru_cache(maxsize=256)
def _recomputed(
    document_json: str, rules: str, weighting: Weighting
) -> tuple[_Run, dict[tuple[int, float], Loadings]]:
    """The run, and the loadings by the leg's number from 1 and the nominal value."""
    document = Document.model_validate(json.loads(document_json))
    comparison = comparison_of(document, rules)
    chain, loadings = solve(comparison, weighting), {}
    for number, (kind, leg) in enumerate(sorted(comparison.legs.items()), start=1):
        nominals = leg.nominal.tolist()
        for nominal in set(KEY_NOMINALS) & set(nominals):
            loadings[number, nominal] = loadings_of(
                comparison, chain, kind, nominals.index(nominal)
            )
    run, days = comparison.reference_run, run_dates(document)
    beside = run.abscissa if comparison.calibration else run.ordinate
    # Undoing a conversion leaves noise in the last digits, which would tell equal readings apart.
    readings = (each.entered.round(9).tolist() for each in (comparison.reference, beside))
    return _Run(days.get("direct") or days.get("calibration"), *readings), loadings


def _entry(leg: LegResult, nominal: int, publication: Publication | None) -> _Entry | None:
    d, expanded = leg.degree_at(nominal)
    if d is None or expanded is None:
        return None
    if publication is None:
        return _Entry(leg, d, assumed_loadings(expanded / 2, nominal, PRINTED_ALPHA))
    result, comparison = publication.revision.result, publication.revision.comparison
    outcome = result.analysis
    run, loadings = _recomputed(json.dumps(result.document), outcome.rules, outcome.weighting)
    source = comparison.rests_on_id or comparison.pk
    return _Entry(leg, d, loadings[leg.number or 1, nominal], run, source)


def _shared(one: _Entry, other: _Entry) -> tuple[bool, bool]:
    """Whether they rest on the same readings of the reference, and of the standard beside it."""
    if not (one.run and other.run):
        return False, False
    if one.source == other.source:
        return True, True
    # A run that was entered twice, or one in which two standards stood beside the reference.
    if one.run.day != other.run.day or not same_readings(one.run.reference, other.run.reference):
        return False, False
    return True, same_readings(one.run.standard, other.run.standard)


def _pair(one: _Entry, other: _Entry) -> Pair:
    reference, standard = _shared(one, other)
    shared = covariance(
        one.loadings, other.loadings, same_reference=reference, same_standard=standard
    )
    return Pair(
        first=str(one.leg),
        second=str(other.leg),
        d=numbers.rounded(one.d - other.d, DECIMALS),
        U_d=numbers.rounded(2 * u_of_difference(one.loadings, other.loadings, shared), DECIMALS),
        covariance=numbers.rounded(shared, 2 * DECIMALS),
        shared_run=reference,
        assumed=not (one.run and other.run),
        synthetic=one.leg.participation.synthetic or other.leg.participation.synthetic,
    )


def matrix_of(legs: Sequence[LegResult], nominal: int) -> Matrix:
    """Each pair once. The two legs of one institute are no pair: its report compares them."""
    publications = Publication.objects.select_related("revision__result", "revision__comparison")
    published = publications.in_bulk({leg.participation.publication_id for leg in legs} - {None})
    found = [_entry(leg, nominal, published.get(leg.participation.publication_id)) for leg in legs]
    entries = [entry for entry in found if entry]
    pairs = [
        _pair(one, other)
        for one, other in combinations(entries, 2)
        if one.leg.participation.institute_id != other.leg.participation.institute_id
    ]
    assumption = (
        "Where a result is known only as printed, it is assumed that the reference read exactly "
        f"{nominal} {UNIT}, that its covariance coefficient was α = "
        f"{numbers.scientific(PRINTED_ALPHA)}, and that the two results share nothing else. If "
        "they do share a calibration, the uncertainty given here is too large."
    )
    return Matrix(
        nominal=nominal,
        labels=[str(entry.leg) for entry in entries],
        pairs=pairs,
        without_value=[str(leg) for leg, entry in zip(legs, found, strict=True) if not entry],
        assumption=assumption if any(pair.assumed for pair in pairs) else "",
    )


def grid(matrix: Matrix) -> list[tuple[str, list[tuple[float, Pair] | None]]]:
    """A row for each result. A cell has the row's D less the column's, and their pair."""
    cells = {(pair.first, pair.second): (pair.d, pair) for pair in matrix.pairs}
    cells |= {(pair.second, pair.first): (-pair.d, pair) for pair in matrix.pairs}
    labels = matrix.labels
    return [(row, [cells.get((row, column)) for column in labels]) for row in labels]
