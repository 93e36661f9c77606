"""A stored result against what its inputs give now."""

from collections.abc import Iterable, Iterator, Sequence

from analysis.outcome import NOISE, Finding
from dioxide.characterisation.document import Characterised
from dioxide.document.outcome import Outcome
from dioxide.models import KIND, Result
from records import results
from records.kinds import KINDS
from typesetting.numbers import plain

Figure = tuple[str, float, float]


def _figures(outcome: Outcome) -> Iterator[Figure]:
    """Each value that a report rests on, with its name and its standard uncertainty."""
    if outcome.rate:
        yield "Permeation rate", outcome.rate.value, outcome.rate.u
    for number, mixture in enumerate(outcome.mixtures, start=1):
        yield f"Mixture {number}", mixture.x, mixture.u
    if fit := outcome.calibration:
        for index, coefficient in enumerate(fit.coefficients):
            yield f"Coefficient b{index}", coefficient, fit.covariance[index][index] ** 0.5
    for number, each in enumerate(outcome.cylinders, start=1):
        yield f"Cylinder {number}, predicted value", each.predicted.x, each.predicted.u
        yield f"Cylinder {number}, difference", each.difference.d, each.difference.u_d
    for number, spectrum in enumerate(outcome.infrared.spectra if outcome.infrared else (), 1):
        # The fit's own uncertainty is next to nothing where a spectrum has no noise.
        yield f"Spectrum {number}, HNO₃", spectrum.acid.x, spectrum.u_budget
    if outcome.characterisation:
        yield from figures_of_analyser(outcome.characterisation)


def figures_of_analyser(found: Characterised) -> Iterator[Figure]:
    """The figures that are compared, each with its name and the scale of its tolerance."""
    if test := found.linearity:
        yield "Quadratic term", test.quadratic_term, test.u_quadratic_term
        if test.hysteresis is not None and test.u_hysteresis is not None:
            yield "Hysteresis", test.hysteresis, test.u_hysteresis
    for number, level in enumerate(found.levels, 1):
        least = level.noise.allan.best_deviation
        yield f"Series {number}, least Allan deviation", least, least


def recheck(result: Result) -> list[str]:
    """How a stored result differs from a new analysis of its inputs. Empty if they agree."""
    return results.recheck(KINDS[KIND], result)


def differences(*outcomes: Outcome) -> list[str]:
    """Where a stored outcome and a new one differ, as "stored against new"."""
    return compared(list(map(_figures, outcomes)), [each.all_findings for each in outcomes])


def compared(figures: Sequence[Iterable[Figure]], findings: Sequence[list[Finding]]) -> list[str]:
    """Each argument holds what is stored, and then what is new."""
    stored, new = ({name: (value, u) for name, value, u in each} for each in figures)
    found = [f"{name}: only one of the two has it" for name in sorted(stored.keys() ^ new.keys())]
    for name in filter(new.__contains__, stored):
        noise = NOISE * min(stored[name][1], new[name][1])
        for part, a, b in zip((name, f"{name}, u"), stored[name], new[name], strict=True):
            if not abs(a - b) <= noise:
                found.append(f"{part}: {plain(a)} against {plain(b)}")
    codes = [", ".join(sorted(f.code for f in each)) or "none" for each in findings]
    if codes[0] != codes[1]:
        found.append(f"Findings: {codes[0]} against {codes[1]}")
    return found
