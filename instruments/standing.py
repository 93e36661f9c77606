"""How a standard stands in the key comparison, for work that may not import the comparisons.

`comparisons` names its source with `provide` when it starts; `key_results` asks that source.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date

from analysis.outcome import Leg
from instruments.models import Instrument


@dataclass(frozen=True)
class KeyResult:
    """A final result of BIPM.QM-K1, in the revision that stands."""

    comparison: int
    """Its id. A correction keeps it, and has a higher `revision`."""
    revision: int
    day: date
    approved_on: date
    reference: str
    """The reference standard's name, like SRP27."""
    leg: Leg
    """The later one, where there are two."""
    agrees: bool
    absorption_coefficient: float | None
    """That of the standard's own readings."""
    synthetic: bool
    modifications: tuple[tuple[str, str], ...] = ()
    """The date and description of each one that its report lists."""


Source = Callable[[Instrument], Iterable[KeyResult]]
_sources: list[Source] = []


def provide(source: Source) -> None:
    """Register a function that gives a standard's key comparisons."""
    if source not in _sources:
        _sources.append(source)


def key_results(standard: Instrument) -> list[KeyResult]:
    """Those in which it was the national standard, the latest first."""
    found = [result for source in _sources for result in source(standard)]
    return sorted(found, key=lambda result: (result.day, result.comparison), reverse=True)
