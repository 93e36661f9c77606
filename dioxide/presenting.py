"""What the templates of the pages and of the report take from a result. Each is made on demand."""

from dataclasses import dataclass, replace
from math import sqrt

from analysis.budgets.models import PERMEATION
from analysis.gas.assessment import Assessment, Residual
from analysis.gas.calibration import Matrix
from analysis.gas.functions import FunctionName
from analysis.gas.infrared.line_shape import LineShape
from analysis.gas.infrared.spectrum import Amount
from analysis.gas.stability import Stability
from analysis.outcome import Finding
from dioxide import figures
from dioxide.characterisation.document import Characterised
from dioxide.document.infrared import Analysed, InCell
from dioxide.document.mixtures import as_used, budget_of
from dioxide.document.outcome import Compared, Outcome
from dioxide.document.schema import MOST_GASES, Document, gas_key
from dioxide.document.starting import FACILITY_DESCRIPTION, notes_on
from instruments.budgets.table import BudgetTable, TableRow, budget_table
from instruments.budgets.warnings import with_unit
from typesetting.numbers import matching, plain, significant
from typesetting.plots import Plot

EQUATIONS: dict[FunctionName, str] = {
    "linear": "x = b_0 + b_1 y",
    "quadratic": "x = b_0 + b_1 y + b_2 y^2",
    "cubic": "x = b_0 + b_1 y + b_2 y^2 + b_3 y^3",
    "power": "x = b_0 + b_1 y^{1+b_2}",
    "exponential": "x = b_0 + b_1 exp(b_2 y)",
}
_MOST_DRAWN = 3
_OF_WINDOWS = {"short-window", "unsettled", "not-repeated", "typed-response", "optimistic"}


@dataclass(frozen=True)
class FitView:
    """A calibration, with names for its points and for the gases that it predicts."""

    found: Assessment
    point_names: list[str]
    predicted_names: list[str]
    has_unit: bool = True

    @property
    def equation(self) -> str:
        return EQUATIONS[self.found.function]

    def coefficients(self) -> list[tuple[float, float, tuple[float, ...]]]:
        """Each coefficient with its u and its row of the covariance matrix."""
        found = self.found
        return list(zip(found.coefficients, found.uncertainties, found.covariance, strict=True))

    def points(self) -> list[tuple[str, Residual]]:
        return list(zip(self.point_names, self.found.residuals, strict=True))

    def side_by_side(self) -> list[tuple[str, list[object]]]:
        """For each predicted gas, what each function gives."""
        functions = self.found.functions
        return [
            (name, [each.predictions[number] if each.predictions else None for each in functions])
            for number, name in enumerate(self.predicted_names)
        ]

    def covariances(self) -> list[tuple[str, tuple[float, ...]]]:
        """The rows of the predictions' covariance matrix, each with its name."""
        return list(zip(self.predicted_names, self.found.prediction_covariance, strict=True))

    def fits_a_table(self) -> bool:
        """Whether that matrix is narrow enough to print."""
        return len(self.predicted_names) <= MOST_GASES

    def plot(self) -> Plot:
        return figures.residual_plot(self.found, " / (µmol/mol)" if self.has_unit else "")


def line_shape_name(shape: LineShape) -> str:
    """Like "Norton–Beer, strong"."""
    name = shape.title().replace("Norton-Beer-", "Norton–Beer, ").replace("-", "–")
    family, comma, strength = name.partition(",")
    return family + comma + strength.lower()


@dataclass(frozen=True)
class AnalyserView:
    """A characterisation, as it is shown."""

    found: Characterised

    def names(self) -> list[str]:
        """Each level is called by its amount fraction, or else by its mean response."""
        return [
            f"Response {significant(each.noise.mean, 3)}"
            if each.x is None
            else f"{plain(each.x)} µmol/mol"
            for each in self.found.levels
        ]

    def levels(self) -> list[tuple[str, Stability]]:
        return list(zip(self.names(), (each.noise for each in self.found.levels), strict=True))

    def falling(self) -> int:
        """How many mixtures of the linearity test were reached from above."""
        return sum(self.found.linearity.falling) if self.found.linearity else 0

    def fits(self) -> list[tuple[Assessment, list[tuple[float, float]]]]:
        """The straight line and the parabola, each with its coefficients and their u."""
        test = self.found.linearity
        return [
            (fit, list(zip(fit.coefficients, fit.uncertainties, strict=True)))
            for fit in ((test.linear, test.quadratic) if test else ())
        ]

    def linearity_plot(self) -> Plot | None:
        return figures.linearity_plot(self.found.linearity) if self.found.linearity else None

    def levels_plot(self) -> Plot:
        return figures.levels_plot(self.found, self.names())


@dataclass(frozen=True)
class SpectrumView:
    """One fitted spectrum, as it is shown."""

    number: int
    found: Analysed

    def plots(self) -> dict[str, Plot]:
        return figures.spectrum_plots(self.found)

    def amounts(self) -> list[tuple[Amount, str]]:
        """Each gas's amount, with the kind of reference that gave it."""
        return list(zip(self.found.amounts, self.found.kinds, strict=True))

    def line_shape(self) -> str:
        return line_shape_name(self.found.instrument.line_shape) if self.found.instrument else ""


@dataclass(frozen=True)
class ResultView:
    """A campaign's result, as it is shown."""

    document: Document
    outcome: Outcome

    def fit(self) -> FitView | None:
        if self.outcome.calibration is None:
            return None
        mixtures = [each.name for each in self.document.mixtures]
        cylinders = [each.name for each in self.document.cylinders]
        return FitView(self.outcome.calibration, mixtures, cylinders)

    def budgets(self) -> list[BudgetTable]:
        """The budget of each mixture."""
        return [self._budget(number) for number in range(len(self.outcome.mixtures))]

    def middle_budget(self) -> BudgetTable:
        """The budget of the mixture with the median amount fraction."""
        mixtures = self.outcome.mixtures
        order = sorted(range(len(mixtures)), key=lambda number: mixtures[number].x)
        return self._budget(order[len(order) // 2])

    def _budget(self, number: int) -> BudgetTable:
        rate = self.outcome.rate
        assert rate is not None, "a mixture has no value without the rate"
        facility, found = self.document.facility, self.outcome.mixtures[number]
        mixture = as_used(self.document.mixtures[number], found)
        table = budget_table(budget_of(mixture, facility, rate))
        # The table prints its inputs as entered, but a computed one has 15 digits.
        rows = dict(zip((each.name for each in PERMEATION.quantities), table.rows, strict=True))
        if rate.fit is not None:
            row = _rounded(rows["permeation_rate"], rate.fit.u, "ng/min")
            value = with_unit(matching(rate.value, rate.u), "ng/min")
            rows["permeation_rate"] = replace(row, value=value)
        if mixture.u_flow is None:
            rows["flow"] = _rounded(rows["flow"], found.u_flow, "L/min")
        if mixture.u_hno3 is None:
            rows["hno3"] = _rounded(rows["hno3"], found.u_hno3, "µmol/mol")
        if mixture.hno3_from:
            value = with_unit(matching(found.hno3, found.u_hno3), "µmol/mol")
            rows["hno3"] = replace(rows["hno3"], value=value)
        if facility.u_molar_volume is None:
            rows["molar_volume"] = _rounded(rows["molar_volume"], facility.volume[1], "L/mol")
        if facility.molar_volume is None:
            value = with_unit(matching(*facility.volume), "L/mol")
            rows["molar_volume"] = replace(rows["molar_volume"], value=value)
        return replace(table, rows=tuple(rows.values()))

    def correlations(self) -> list[tuple[str, list[float]]]:
        """The mixtures' correlation matrix, a named row at a time."""
        return self._correlations(self.outcome.mixture_covariance or ())

    def other_correlations(self) -> list[tuple[str, list[float]]]:
        """The same, under the rule for covariances that was not chosen."""
        other = self.outcome.other_rule
        return self._correlations((other and other.mixture_covariance) or ())

    def _correlations(self, matrix: Matrix) -> list[tuple[str, list[float]]]:
        return [
            (mixture.name, [cell / sqrt(row[i] * matrix[j][j]) for j, cell in enumerate(row)])
            for i, (mixture, row) in enumerate(zip(self.outcome.mixtures, matrix, strict=False))
        ]

    def under_both_rules(self) -> list[tuple[Compared, Compared]]:
        """Each cylinder under the chosen rule, and under the other."""
        other = self.outcome.other_rule.cylinders if self.outcome.other_rule else ()
        return list(zip(self.outcome.cylinders, other, strict=False))

    def notes(self) -> list[Finding]:
        return notes_on(self.document)

    def facility_description(self) -> str:
        """A report that was released before there was one stays without."""
        standard = FACILITY_DESCRIPTION if self.outcome.rules >= 2 else ""
        return self.document.facility_description or standard

    def analyser(self) -> AnalyserView | None:
        cited = self.outcome.characterisation
        return AnalyserView(cited) if cited else None

    def spectra(self) -> list[SpectrumView]:
        found = self.outcome.infrared.spectra if self.outcome.infrared else ()
        return [SpectrumView(*each) for each in enumerate(found, 1)]

    def spectrum(self, number: str) -> SpectrumView | None:
        """The one asked for, or else the newest."""
        spectra = self.spectra()
        newest = spectra[-1] if spectra else None
        return next((each for each in spectra if str(each.number) == number), newest)

    def printed_spectra(self) -> list[SpectrumView]:
        """A report draws those with warnings, or else one as an example: a cylinder's if it can."""
        spectra, names = self.spectra(), {gas_key(each.name) for each in self.document.cylinders}
        doubtful = [each for each in spectra if any(f.level != "note" for f in each.found.findings)]
        own = [each for each in spectra if gas_key(each.found.gas) in names]
        return doubtful[:_MOST_DRAWN] or (own or spectra)[:1]

    def cell_pairs(self) -> list[tuple[InCell, InCell]]:
        """Each result from a shorter cell, after that of the same gas in its longest cell."""
        cells = self.outcome.infrared.cells if self.outcome.infrared else ()
        longest = {cell.gas: cell for cell in cells if cell.difference is None}
        return [(longest[cell.gas], cell) for cell in cells if cell.difference]

    def interpolated(self) -> list[str]:
        """The mixtures whose HNO₃ comes from the line through the others."""
        return [each.name for each in self.document.mixtures if each.hno3_from == "line"]

    def typed_acid(self) -> list[str]:
        """The gases whose HNO₃ was typed."""
        gases = (*self.document.mixtures, *self.document.cylinders)
        return [each.name for each in gases if each.hno3_from is None]

    def allan_rows(self) -> list[tuple[float, float]]:
        noise = self.outcome.noise
        return list(zip(noise.allan.tau, noise.allan.deviation, strict=True)) if noise else []

    def sequence_findings(self) -> list[Finding]:
        """The findings about the sequence log and its windows."""
        logged = self.outcome.sequence.findings if self.outcome.sequence else ()
        return [*logged, *(f for f in self.outcome.all_findings if f.code in _OF_WINDOWS)]

    def uses_log(self) -> bool:
        """Whether any response is averaged from the log, and not typed."""
        gases = (*self.document.mixtures, *self.document.cylinders)
        return any(gas.response is None for gas in gases)

    def agreeing(self) -> int:
        """How many cylinders agree with their certificates."""
        return sum(each.difference.agrees for each in self.outcome.cylinders)

    def plots(self) -> dict[str, Plot]:
        """By name, the plots for which the result has data."""
        outcome, plots = self.outcome, {}
        if outcome.rate and outcome.rate.residuals:
            plots["balance"] = figures.balance_plot(outcome.rate.residuals)
        if outcome.rate and outcome.rate.weighing:
            plots["balance"] = figures.weighing_plot(outcome.rate.weighing)
        if outcome.infrared and (acid := figures.acid_plot(outcome.infrared)):
            plots["acid"] = acid
        if outcome.noise:
            plots["allan"] = figures.allan_plot(outcome.noise)
            plots["autocorrelation"] = figures.autocorrelation_plot(outcome.noise)
        if outcome.sequence:
            plots["trace"] = figures.trace_plot(outcome.sequence)
        if outcome.cylinders:
            plots["differences"] = figures.difference_plot(outcome.cylinders)
        return plots


def _rounded(row: TableRow, u: float, unit: str) -> TableRow:
    first, *others = row.sources
    return replace(row, sources=(replace(first, u=with_unit(significant(u), unit)), *others))
