"""A calibration and a noise study as plain text, for a terminal."""

from collections.abc import Iterable, Sequence

from analysis.gas.assessment import Assessment
from analysis.gas.functions import FUNCTIONS
from analysis.gas.stability import Stability
from analysis.outcome import Finding
from typesetting.numbers import fixed, matching, plain, scientific, significant


def summarise_fit(found: Assessment, notes: Sequence[str]) -> str:
    """The coefficients, the predictions, and the other functions for comparison."""
    names = [f"b{power}" for power in range(len(found.coefficients))]
    coefficients = zip(
        names, found.coefficients, found.uncertainties, found.covariance, strict=True
    )
    parts = [
        [
            f"The {found.function} function of ISO 6143, {FUNCTIONS[found.function].formula}, "
            f"through {len(found.residuals)} points",
            f"SSD = {fixed(found.ssd, 4)}, GoF = {fixed(found.gof, 2)}",
        ],
        as_table(
            ["", "Value", "u", *(f"cov(·, {name})" for name in names)],
            (
                [name, matching(value, u), significant(u), *map(scientific, row)]
                for name, value, u, row in coefficients
            ),
        ),
        as_table(
            ["Measurement", "y", "u(y)", "x", "u(x)"],
            (
                [str(number), plain(p.y), plain(p.u_y), matching(p.x, p.u), significant(p.u)]
                for number, p in enumerate(found.predictions, 1)
            ),
        ),
        as_table(
            ["Function", "SSD", "Degrees of freedom", "GoF"],
            (
                [each.function, fixed(each.ssd, 4), plain(each.degrees_of_freedom), gof]
                for each in found.functions
                for gof in ["no fit" if each.refusal else fixed(each.gof, 2)]
            ),
        ),
    ]
    return as_text(parts, found.findings, notes)


def summarise_noise(study: Stability, notes: Sequence[str]) -> str:
    """The Allan deviation at each averaging time, and the best of those times."""
    allan = study.allan
    rows = zip(allan.tau, allan.deviation, allan.white_noise, strict=True)
    parts = [
        [f"Overlapping Allan deviation of {study.count} readings, {plain(study.interval)} s apart"],
        as_table(
            ["τ / s", "Deviation", "White noise"],
            ([plain(tau), significant(d, 3), significant(white, 3)] for tau, d, white in rows),
        ),
        [
            f"The best averaging time is {plain(allan.best_tau)} s, where the deviation is "
            f"{significant(allan.best_deviation)}."
        ],
    ]
    return as_text(parts, study.findings, notes)


def as_table(head: list[str], body: Iterable[list[str]]) -> list[str]:
    """Lines with the columns set flush right, or none for an empty body."""
    if not (rows := list(body)):
        return []
    widths = [max(map(len, column)) for column in zip(head, *rows, strict=True)]
    return ["   ".join(map(str.rjust, row, widths)) for row in (head, *rows)]


def as_text(parts: list[list[str]], findings: Sequence[Finding], notes: Sequence[str]) -> str:
    """The parts, then the findings, and then the notes that no finding repeats."""
    said = {each.message for each in findings}
    remarks = [f"{each.level.capitalize()}. {each.message}" for each in findings]
    remarks += [f"Note. {note}" for note in notes if note not in said]
    return "\n\n".join("\n".join(part) for part in (*parts, remarks) if part).replace("\xa0", " ")
