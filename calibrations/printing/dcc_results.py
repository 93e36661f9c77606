"""The results in a digital certificate: one block as found, and one as left."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from analysis.calibration.cycles import CycleResult
from calibrations.document import checks
from calibrations.document.outcome import State
from calibrations.document.schema import Document
from calibrations.printing.dcc_elements import (
    FRACTION,
    ONE,
    PERCENT,
    dcc,
    quantity,
    real,
    reals,
    words,
)
from calibrations.printing.record import Record

_UNITS = {"": ONE, "%": PERCENT, checks.FRACTION: FRACTION}


def verdict(passed: bool) -> Element:
    """The statement of conformity."""
    return dcc("conformity", "pass" if passed else "fail")


def measurement_results(record: Record) -> Iterator[Element]:
    """The state in which the instrument leaves, and then any state as found."""
    document, outcome = record.document, record.outcome
    if document.adjusted:
        yield _state(document, outcome, "After the adjustment", "afterAdjustment")
    else:
        yield _state(document, outcome, "Calibration", "")
    if outcome.as_found:
        yield _state(document, outcome.as_found, "As found", "beforeAdjustment")


def _state(document: Document, state: State, name: str, status: str) -> Element:
    adjustment = None
    if status:
        text = words("text", (document.adjustment or "").strip() or "It is not described.")
        parts = words("name", "Adjustment"), dcc("status", status), dcc("data", text)
        adjustment = dcc("influenceConditions", dcc("influenceCondition", *parts))
    results = [_function(state), _corrections(state), *map(_cycle, state.cycles), _means(state)]
    if state.checks:
        results.append(_limits(document, state))
    return dcc("measurementResult", words("name", name), adjustment, dcc("results", *results))


def _result(name: str, description: str, *data: Element) -> Element:
    return dcc("result", words("name", name), words("description", description), dcc("data", *data))


def _function(state: State) -> Element:
    line = state.function
    return _result(
        "Calibration function",
        "Amount fraction of ozone = slope · reading + intercept. The uncertainties leave out that "
        "of the cross-section.",
        quantity("Slope", real(line.slope, ONE, line.u_slope)),
        quantity("Intercept", real(line.intercept, FRACTION, line.u_intercept)),
        quantity("Covariance of slope and intercept", real(line.covariance, FRACTION)),
        quantity("Lowest reading", real(state.range[0], FRACTION)),
        quantity("Highest reading", real(state.range[1], FRACTION)),
    )


def _corrections(state: State) -> Element:
    rows = state.corrections
    values = [row.correction for row in rows]
    columns = [
        quantity("Reading", reals([row.reading for row in rows], FRACTION)),
        quantity("Correction", reals(values, FRACTION, [row.U for row in rows])),
    ]
    if whole := [row.U_with_cross_section for row in rows if row.U_with_cross_section is not None]:
        name = "Correction, with the uncertainty of the cross-section"
        columns.append(quantity(name, reals(values, FRACTION, whole)))
    return _result("Corrections", "Add the correction to the reading.", dcc("list", *columns))


def _cycle(cycle: CycleResult) -> Element:
    points = cycle.points
    standard = reals([p.standard for p in points], FRACTION, [2 * p.u_standard for p in points])
    candidate = reals([p.candidate for p in points], FRACTION, [2 * p.u_candidate for p in points])
    nominal = reals([p.nominal for p in points], FRACTION)
    table = dcc(
        "list",
        quantity("Nominal value", nominal, kind="basic_nominalValue"),
        quantity("Standard", standard, kind="basic_referenceValue"),
        quantity("Instrument", candidate, kind="basic_measuredValue"),
        quantity("Residual", reals([p.residual for p in points], FRACTION)),
    )
    return _result(
        f"Cycle {cycle.number}",
        "Its line is that of the instrument on the standard, by ordinary least squares.",
        table,
        quantity("Slope of the cycle", real(cycle.slope, ONE)),
        quantity("Intercept of the cycle", real(cycle.intercept, FRACTION)),
    )


def _means(state: State) -> Element:
    values = [
        quantity("Mean slope", real(state.mean_slope, ONE)),
        quantity("Mean intercept", real(state.mean_intercept, FRACTION)),
    ]
    if len(state.cycles) > 1:
        values += [
            quantity("Standard deviation of the slopes", real(state.sd_slope, ONE)),
            quantity("Standard deviation of the intercepts", real(state.sd_intercept, FRACTION)),
        ]
    return _result("All cycles", "A standard deviation divides by the number of cycles.", *values)


def _limits(document: Document, state: State) -> Element:
    values = []
    for each in (checks.worded(document, check) for check in state.checks):
        limit = words("declaration", f"Limit: {each.limit}")
        judged = dcc("metaData", limit, verdict(each.check.passed), refType="basic_conformity")
        if each.is_a_number:
            value = real(each.check.value, _UNITS[each.unit])
        else:
            value = dcc("charsXMLList", each.value)
        name = ", ".join(filter(None, [each.name, each.where]))
        values.append(quantity(name, value, dcc("measurementMetaData", judged)))
    return _result("Acceptance limits", checks.DECISION_RULE, *values)
