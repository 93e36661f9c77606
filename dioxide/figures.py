"""A campaign's plots, for its pages and its report."""

from collections.abc import Sequence
from dataclasses import replace

from analysis.gas.assessment import Assessment
from analysis.gas.balance import Weighing
from analysis.gas.linearity import Linearity
from analysis.gas.sequence import Trace
from analysis.gas.stability import Stability
from dioxide.characterisation.document import Characterised
from dioxide.document.infrared import Analysed, Infrared
from dioxide.document.outcome import Compared, Logged
from typesetting.numbers import plain
from typesetting.plots import Axis, Band, Curve, Layer, Plot, Points, Rule


def balance_plot(residuals: Trace) -> Plot:
    """The residuals in µg against the time in hours."""
    hours = [time / 3600 for time in residuals.times]
    return Plot(
        "Residuals of the balance's readings about their straight line",
        x=Axis("*t* / h"),
        y=Axis("Residual / µg"),
        layers=[Rule(0), Points(hours, [1e6 * mass for mass in residuals.readings])],
        height=240,
    )


def allan_plot(study: Stability) -> Plot:
    """The Allan deviation, with the line of white noise and the best averaging time."""
    allan = study.allan
    return Plot(
        "Allan deviation against the averaging time",
        x=Axis("*τ* / s", "log"),
        y=Axis("*σ*_{y}(*τ*)", "log"),
        layers=[
            Curve(allan.tau, allan.white_noise, "White noise", style=1),
            Points(allan.tau, allan.deviation, label="Overlapping Allan deviation", hollow=True),
            Points([allan.best_tau], [allan.best_deviation], label="Best averaging time"),
        ],
        height=280,
    )


def autocorrelation_plot(study: Stability) -> Plot:
    """The autocorrelation, with the band in which that of white noise would lie."""
    values, band = study.autocorrelation.values, study.autocorrelation.band
    lags = [study.interval * lag for lag in range(1, len(values) + 1)]
    return Plot(
        "Autocorrelation of the readings against the lag",
        x=Axis("Lag / s"),
        y=Axis("Autocorrelation"),
        layers=[
            Band([0, lags[-1]], [-band, -band], [band, band], "95 % band of white noise"),
            Rule(0),
            Curve(lags, values, "Autocorrelation"),
        ],
        height=280,
    )


def trace_plot(logged: Logged) -> Plot:
    """The sequence log, with each averaged window and its mean."""
    trace, windows = logged.trace, logged.windows
    low, high = [min(trace.readings)] * 2, [max(trace.readings)] * 2
    layers: list[Layer] = [
        Band([each.start, each.end], low, high, "" if number else "Window")
        for number, each in enumerate(windows)
    ]
    layers.append(Curve(trace.times, trace.readings, "Response"))
    if windows:
        middles = [(each.start + each.end) / 2 for each in windows]
        means = [each.mean for each in windows]
        layers.append(Points(middles, means, label="Mean", style=1, hollow=True))
    title = "The analyser's response against time, with the averaged windows"
    return Plot(title, x=Axis("*t* / s"), y=Axis("Response *y*"), layers=layers, height=300)


def residual_plot(calibration: Assessment, unit: str = " / (µmol/mol)") -> Plot:
    """The calibration's residuals in x, with bars for k = 2."""
    points = calibration.residuals
    residuals = Points(
        [each.x for each in points],
        [each.residual for each in points],
        error=[2 * each.u_residual for each in points],
    )
    return Plot(
        "Residuals of the calibration",
        x=Axis(f"*x*{unit}"),
        y=Axis(f"(*x* − *G*(*y*)){unit}" if unit else "*x* − *G*(*y*)"),
        layers=[Rule(0), residuals],
        height=260,
    )


def difference_plot(cylinders: tuple[Compared, ...]) -> Plot:
    """Each cylinder's D, with bars for U(D)."""
    differences = Points(
        range(len(cylinders)),
        [each.difference.d for each in cylinders],
        error=[each.difference.U_d for each in cylinders],
    )
    return Plot(
        "Each cylinder's difference from its certificate",
        x=Axis("Cylinder", "category", [each.cylinder.name for each in cylinders]),
        y=Axis("*D* / (µmol/mol)"),
        layers=[Rule(0), differences],
        height=280,
    )


def weighing_plot(found: Weighing) -> Plot:
    """What was left out of the fit is hollow, and what was found is marked."""

    def points(trace: Trace, label: str, style: int = 0) -> list[Layer]:
        hours, micrograms = [t / 3600 for t in trace.times], [1e6 * m for m in trace.readings]
        return [Points(hours, micrograms, None, label, style, bool(style))] if hours else []

    # A warming tube or a tare that was left out must not flatten the residuals of the fit.
    reach = 5 * max(map(abs, found.residuals.readings))
    left_out = zip(found.unfitted.times, found.unfitted.readings, strict=True)
    near = {time: mass for time, mass in left_out if abs(mass) <= reach}
    label = (
        "Left out" if len(near) == len(found.unfitted.times) else "Left out (more off the scale)"
    )
    layers = [Rule(0), *points(found.residuals, "Fitted")]
    layers += points(Trace(tuple(near), tuple(near.values())), label, 1)
    shown = [1e6 * mass for mass in (*found.residuals.readings, *near.values())]
    for label, jumps, style in (("Step", found.steps, 1), ("Step allowed for", found.allowed, 2)):
        layers += [
            Curve([jump.time / 3600] * 2, [min(shown), max(shown)], "" if number else label, style)
            for number, jump in enumerate(jumps)
        ]
    residuals = dict(zip(found.residuals.times, found.residuals.readings, strict=True))
    times = tuple(each.time for each in found.outliers if each.time in residuals)
    layers += points(Trace(times, tuple(residuals[time] for time in times)), "Outlier", 3)
    return replace(balance_plot(found.residuals), layers=layers)


def linearity_plot(test: Linearity) -> Plot:
    """The residuals about the straight line, with bars for k = 2. Falling mixtures are hollow."""
    layers: list[Layer] = [Rule(0)]
    for style, label in enumerate(("Rising", "Falling")):
        pairs = zip(test.linear.residuals, test.falling, strict=True)
        if points := [point for point, falling in pairs if falling == bool(style)]:
            x, residuals = [p.x for p in points], [-p.residual for p in points]
            errors = [2 * p.u_residual for p in points]
            layers.append(Points(x, residuals, errors, label, style, hollow=bool(style)))
    return Plot(
        "Residuals of the linearity test, for rising and for falling mixtures",
        x=Axis("*x* / (µmol/mol)"),
        y=Axis("(*G*(*y*) − *x*) / (µmol/mol)"),
        layers=layers,
        height=280,
    )


def levels_plot(found: Characterised, names: Sequence[str]) -> Plot:
    """The Allan deviation at each level, with one line of white noise for all."""
    curves = [level.noise.allan for level in found.levels]
    ends = [min(each.tau[0] for each in curves), max(each.tau[-1] for each in curves)]
    layers: list[Layer] = [Curve(ends, list(map(found.white_noise, ends)), "White noise", style=1)]
    layers += [
        Points(each.tau, each.deviation, label=name, style=style, hollow=style < 4)
        for style, (each, name) in enumerate(zip(curves, names, strict=True))
    ]
    title = "Allan deviation at each level, against the averaging time"
    return Plot(title, Axis("*τ* / s", "log"), Axis("*σ*_{y}(*τ*)", "log"), layers, height=300)


def spectrum_plots(found: Analysed) -> dict[str, Plot]:
    """Three plots: the "whole" fit, each gas's "parts", and the "residual"."""
    curves, x = found.curves, Axis("Wavenumber / cm⁻¹", limits=found.window)

    def curve(values: Sequence[float], label: str, style: int) -> Curve:
        return Curve(curves.wavenumbers, [1000 * value for value in values], label, style, width=1)

    whole = [curve(curves.measured, "Measured", 0), curve(curves.fitted, "Fitted", 1)]
    named = zip(curves.parts, found.amounts, strict=True)
    parts = [curve(part, amount.name, style) for style, (part, amount) in enumerate(named)]
    left = Curve(curves.residuals.times, [1000 * r for r in curves.residuals.readings], width=0.7)
    y = Axis("*A* / 10⁻³")
    return {
        "whole": Plot("The measured and the fitted spectrum", x, y, whole, height=230),
        "parts": Plot("Each gas's part of the absorbance", x, y, parts, height=230),
        "residual": Plot(
            "The residual of the spectral fit",
            x,
            Axis("Residual / 10⁻³"),
            [Rule(0), left],
            height=170,
        ),
    }


def acid_plot(infrared: Infrared) -> Plot | None:
    """Figure 5 of Flores et al."""
    cells = [cell for cell in infrared.cells if cell.no2 is not None]
    layers: list[Layer] = []
    if line := infrared.line:
        ends = [line.lowest, line.highest]
        layers.append(Curve(ends, list(map(line.at, ends)), "Fitted line"))
    for style, path in enumerate(sorted({cell.path for cell in cells}, reverse=True)):
        own = [cell for cell in cells if cell.path == path]
        x, y, bars = [c.no2 for c in own], [c.x for c in own], [2 * c.u for c in own]
        # The longest cell's small, filled markers go on top.
        layers.insert(bool(line), Points(x, y, bars, f"{plain(path)} m cell", style, bool(style)))
    axes = Axis("*x*(NO₂) / (µmol/mol)"), Axis("*x*(HNO₃) / (µmol/mol)")
    title = "Nitric acid against nitrogen dioxide in the reference mixtures"
    return Plot(title, *axes, layers, height=260) if cells else None
