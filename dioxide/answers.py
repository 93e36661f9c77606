"""What the commands `permeation`, `linearity` and `spectrum` print: JSON, and a summary."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from analysis.gas.balance import Weighing
from analysis.gas.infrared.fitting import SpectralFit
from analysis.gas.linearity import Linearity
from analysis.gas.mixtures import u_nitric_acid
from analysis.outcome import Finding
from dioxide.spectra.schema import is_nitric_acid
from dioxide.summaries import as_table, as_text
from typesetting.numbers import fixed, matching, plain, significant

Answer = tuple[dict[str, Any], str]


def permeation_answer(found: Weighing, doubts: Sequence[Finding], notes: Sequence[str]) -> Answer:
    """The rate from a balance log, with its steps and outliers."""
    fit = found.fit
    data = asdict(fit) | {
        "from": found.start,
        "to": found.end,
        "allowed_steps": [asdict(each) for each in found.allowed],
        "omitted": found.omitted,
        "steps": [asdict(each) for each in found.steps],
        "outliers": [asdict(each) for each in found.outliers],
    }
    lines = [
        f"Permeation rate: {matching(fit.rate, fit.u)} ng/min, u = {significant(fit.u)} ng/min",
        f"From {fit.count} weighings, {plain(found.start)} s to {plain(found.end)} s after the "
        "first reading. u is that of the fit alone.",
    ]
    if fit.widening > 1:
        lines.append(f"u is widened {fixed(fit.widening, 1)} times, for correlated residuals.")
    lines += [
        f"A step of {significant(each.micrograms, 3)} µg at {plain(each.time)} s is allowed for."
        for each in found.allowed
    ]
    if found.omitted:
        lines.append(f"Outliers left out: {found.omitted}.")
    return _answer(data, [lines], [*doubts, *found.findings], notes)


def linearity_answer(found: Linearity, notes: Sequence[str]) -> Answer:
    """The straight line and the parabola side by side, and the hysteresis."""
    data: dict[str, Any] = {}
    rows = []
    for fit in (found.linear, found.quadratic):
        kept = ("coefficients", "covariance", "ssd", "gof", "residuals")
        whole = asdict(fit)
        data[fit.function] = {key: whole[key] for key in kept} | {"u": fit.uncertainties}
        cells = [
            text
            for value, u in zip(fit.coefficients, fit.uncertainties, strict=True)
            for text in (matching(value, u), significant(u))
        ]
        rows.append([fit.function, *[*cells, "", ""][:6], fixed(fit.ssd, 2), fixed(fit.gof, 2)])
    data |= {
        "falling": found.falling,
        "hysteresis": found.hysteresis,
        "u_hysteresis": found.u_hysteresis,
    }
    falling = sum(found.falling)
    parts = [
        [f"Linearity from {len(found.falling) - falling} rising and {falling} falling mixtures"],
        as_table(["x = G(y)", "b0", "u(b0)", "b1", "u(b1)", "b2", "u(b2)", "SSD", "GoF"], rows),
    ]
    if found.hysteresis is not None:
        value, u = matching(found.hysteresis, found.u_hysteresis), significant(found.u_hysteresis)
        parts.append([f"Hysteresis, falling less rising, in the unit of x: {value}, u = {u}"])
    return _answer(data, parts, found.findings, notes)


def spectrum_answer(found: SpectralFit, notes: Sequence[str]) -> Answer:
    """Each gas's amount fraction from one spectrum, and the quality of the fit."""
    low, high = found.measured.span
    budgets = {
        each.name: u_nitric_acid(each.x) for each in found.gases if is_nitric_acid(each.name)
    }
    data = {
        "gases": [asdict(each) | {"u_budget": budgets.get(each.name)} for each in found.gases],
        "correlations": found.correlations.tolist(),
        "residual_rms": found.residual_rms,
        "window": [low, high],
        "points": len(found.residuals),
        "instrument": found.instrument and asdict(found.instrument),
    }
    parts = [
        [
            f"Classical least squares on {len(found.residuals)} points, from {fixed(low, 2)} cm⁻¹ "
            f"to {fixed(high, 2)} cm⁻¹",
            f"Root mean square of the residual absorbance: {significant(found.residual_rms)}",
        ],
        as_table(
            ["Gas", "x / (µmol/mol)", "u of the fit / (µmol/mol)"],
            ([each.name, matching(each.x, each.u), significant(each.u)] for each in found.gases),
        ),
        [
            f"In a budget, {name} has u = {significant(u)} µmol/mol (Flores et al., equation 2)."
            for name, u in budgets.items()
        ],
    ]
    return _answer(data, parts, found.findings, notes)


def _answer(
    data: dict[str, Any], parts: list[list[str]], findings: Sequence[Finding], notes: Sequence[str]
) -> Answer:
    listed = [
        {"code": each.code, "level": each.level, "message": each.message} for each in findings
    ]
    return data | {"findings": listed, "notes": list(notes)}, as_text(parts, findings, notes)
