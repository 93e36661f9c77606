"""B_LEAST's calibration file, `x u(x) y u(y)`, and its measurement file, `y u(y)`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.gas.assessment import Assessment, assess, extrapolation
from analysis.gas.calibration import Standards
from analysis.gas.functions import FunctionName
from analysis.outcome import Finding
from analysis.regression import Array
from dioxide.files.point_roles import assign, is_expanded
from reading import missing
from reading.choices import Choices
from reading.columns import Survey, survey_columns
from reading.description import qualifier_in
from reading.limits import MOST_POINTS
from reading.measured import Measured, convertible, scaled
from reading.numbers import Mark
from reading.problems import InvalidInput, Problem
from reading.schema import quote
from reading.units import KNOWN

CALIBRATION = ("x", "u(x)", "y", "u(y)")
MEASUREMENT = ("y", "u(y)")


@dataclass(frozen=True)
class Fitted:
    """The calibration from these files, and what was assumed in reading them."""

    assessment: Assessment
    notes: list[str]


def fit_files(
    calibration: bytes,
    measurement: bytes | None,
    function: FunctionName,
    mark: Mark | None = None,
    *,
    choices: Choices | None = None,
) -> Fitted:
    """The choices that name a column or a table are those of the calibration file."""
    choices = choices or Choices()
    choices = replace(choices, decimal_mark=mark or choices.decimal_mark)
    points, notes = read_points(calibration, "Calibration file", CALIBRATION, choices)
    measured = None
    if measurement is not None:
        general = replace(choices, roles={}, units={}, table=None)
        measured, more = read_points(measurement, "Measurement file", MEASUREMENT, general)
        notes += more
    return Fitted(fit_columns(points, measured, function), notes)


def fit_columns(
    points: list[Array], measured: list[Array] | None, function: FunctionName
) -> Assessment:
    """From the columns of the two files, as `read_points` gives them."""
    x, u_x, y, u_y = points
    responses, u_responses = measured or (np.empty(0), np.empty(0))
    # The files state no covariance, so both weightings are the same.
    found = assess(
        Standards(x, np.diag(u_x**2), y, u_y), responses, u_responses, function, "diagonal"
    )
    findings = list(found.findings)
    if np.median(u_x) > np.ptp(x) / 2 or np.median(u_y) > np.ptp(y) / 2:
        message = (
            "The uncertainties are about as large as the range of the values. Check that the "
            f"columns are {', '.join(CALIBRATION)}, in that order."
        )
        findings.insert(0, Finding("column-order", message))
    for number, predicted in enumerate(found.predictions, 1):
        findings += extrapolation(f"Measurement {number}", predicted, found)
    return replace(found, findings=tuple(findings))


def read_points(
    data: bytes, title: str, names: Sequence[str] = CALIBRATION, choices: Choices | None = None
) -> tuple[list[Array], list[str]]:
    """The columns `names`, with standard uncertainties in the unit of their values, and notes."""
    choices = choices or Choices()
    try:
        survey = survey_columns(data, choices)
        columns, notes = points_of(survey, names, choices)
    except InvalidInput as error:
        problems = zip(within(title, error).problems, error.problems, strict=True)
        raise InvalidInput(*(replace(new, path=old.path) for new, old in problems)) from None
    return columns, [f"{title}: {note}" if title else note for note in notes]


def points_of(
    survey: Survey, names: Sequence[str], choices: Choices
) -> tuple[list[Array], list[str]]:
    """As `read_points`, of a table that has been found."""
    if len(survey.block.rows) > MOST_POINTS:
        cause = f"is past the limit of {MOST_POINTS:,} points"
        raise InvalidInput(Problem(survey.block.place, cause))
    roles = assign(survey, names, choices)
    used = [column for column, _ in roles.values()]
    block, notes = missing.without_stated(survey.block, used, choices.missing)
    survey = replace(survey, block=block)
    notes += survey.notes + survey.left_out(used)
    if any(survey.described[column].text not in ("", name) for name, (column, _) in roles.items()):
        taken = (f"{survey.name(column)} as {role}" for column, role in roles.values())
        notes.append(f"The columns were read so: {', '.join(taken)}.")
    measured = survey.read(used, choices, notes)
    for column, each in measured.items():
        if (coded := missing.coded(each.values) & (each.values < 0)).any():
            cause = f"is {each.values[coded][0]:g}, a logger's code for a missing value"
            place = _place(survey, int(coded.argmax()), column)
            raise InvalidInput(Problem(place, cause, ("missing",)))
    columns = []
    for axis in names[::2]:
        values = measured[roles[axis][0]].values
        u = np.zeros(len(values))
        if f"u({axis})" in roles:
            column, role = roles[f"u({axis})"]
            _check_uncertainties(survey, column, measured[column].values, names == MEASUREMENT)
            u = _standard(survey, column, role, measured, roles[axis][0], choices, notes)
        if not u.any() and names != MEASUREMENT:
            notes.append(f"The values of {axis} have no uncertainty, and were taken as exact.")
        columns += [values, u]
    return columns, notes


def _standard(
    survey: Survey,
    column: int,
    role: str,
    measured: dict[int, Measured],
    of: int,
    choices: Choices,
    notes: list[str],
) -> Array:
    """The standard uncertainty of the values in column `of`, from the form that `role` names."""
    about, name, form = survey.described[column], survey.name(column), role[:-3]
    u = measured[column].values
    if form == "u" and about.symbol == "U" and not (about.standard or about.k or choices.roles):
        notes.append(f"Column {name} was taken for a standard uncertainty, despite its capital U.")
    if form in ("ur", "u%"):
        percent = form == "u%" or "%" in measured[column].units
        u = u * abs(measured[of].values) / (100 if percent else 1)
        notes.append(f"The relative uncertainty in column {name} was multiplied by its values.")
    else:
        if form == "u2":
            u = np.sqrt(u)
            notes.append(f"Column {name} holds variances, whose square roots were taken.")
        ours, theirs = (
            {unit} if (unit := choices.unit_of(c)) else measured[c].units for c in (column, of)
        )
        if ours and theirs and ours != theirs:
            if len(ours | theirs) > 2 or not convertible(min(ours), min(theirs)):
                cause = f"is in {quote(min(ours))}, but its values are in {quote(min(theirs))}"
                raise InvalidInput(Problem(survey.place(column), cause, ("unit", column)))
            u = scaled(u, KNOWN[min(ours)].size / KNOWN[min(theirs)].size)
            notes.append(f"Column {name} was converted from {min(ours)} to {min(theirs)}.")
    if form == "U" or (form != "u" and is_expanded(survey, about)):
        k = choices.coverage_factor or about.k or survey.coverage_factor()
        if not k or not 1 <= k <= 20:
            cause = "is an expanded uncertainty U with no coverage factor from 1 to 20; state k"
            raise InvalidInput(Problem(survey.place(column), cause, ("coverage_factor",)))
        u = u / k
        notes.append(f"The expanded uncertainty in column {name} was divided by k = {k:g}.")
    elif form == "u" and column not in choices.roles:
        taken = f"Column {name} was taken for a standard uncertainty in the unit of its values"
        if said := qualifier_in(survey.titles):
            notes.append(f"{taken}, despite {quote(said)}.")
        elif about.unknown and not about.is_spread:
            notes.append(f"{taken} by its place alone: its header is not understood.")
    return u


def within(title: str, error: InvalidInput, *path: str) -> InvalidInput:
    """The same problems, saying which of several files they are in."""
    return InvalidInput(
        *(
            Problem(", ".join(filter(None, (title, problem.place))), problem.cause, path)
            for problem in error.problems
        )
    )


def _place(survey: Survey, index: int, column: int) -> str:
    block = survey.block
    return block.sheet.place(block.rows[index], column, survey.described[column].text)


def _check_uncertainties(survey: Survey, column: int, u: Array, may_be_zero: bool) -> None:
    """A column of nothing but zeros says that its values are exact."""
    may_be_zero |= not u.any()
    wrong = np.flatnonzero(u < 0 if may_be_zero else u <= 0)
    rule = "must not be negative" if may_be_zero else "must be above zero (or all must be zero)"
    problems = [
        Problem(_place(survey, row, column), f"an uncertainty {rule}, but is {u[row]:g}")
        for row in wrong.tolist()
    ]
    if problems:
        raise InvalidInput(*problems)
