"""The words and the printed figures of an acceptance limit."""

from dataclasses import dataclass

from analysis.calibration.acceptance import Check, Code
from analysis.findings.notation import decimals_apart
from calibrations.document.readings import limits_of
from calibrations.document.schema import OwnLimits, Work
from typesetting import numbers

EPA = "EPA-454/B-22-003"
DECISION_RULE = (
    "Decision rule: simple acceptance. Each value is compared with its limit before it is rounded, "
    "with no guard band for its uncertainty. The risk of a wrong verdict is therefore up to 50 % "
    "for a value at its limit."
)
FRACTION = "nmol/mol"

_QUESTIONS: dict[Code, str] = {
    "zero": "Has a zero",
    "verified": "Has a valid verification",
    "no-adjustment": "Not adjusted beforehand",
}
_COUNTS: dict[Code, str] = {"cycles": "Number of cycles", "points": "Points beside the zero"}
_VALUES: dict[Code, tuple[str, str]] = {
    "point-percent": ("Largest difference from {} nmol/mol up", "%"),
    "point-absolute": ("Largest difference below {} nmol/mol", FRACTION),
    "slope": ("Slope", ""),
    "intercept": ("Intercept", FRACTION),
    "sd-slope": ("Standard deviation of the slopes", ""),
    "sd-intercept": ("Standard deviation of the intercepts", FRACTION),
    "slope-change": ("Slope less the last verification's mean", ""),
    "intercept-change": ("Intercept less the last verification's mean", FRACTION),
}


@dataclass(frozen=True)
class Worded:
    """One check against a limit, as a row of the printed table."""

    check: Check
    name: str
    where: str
    value: str
    limit: str
    unit: str = ""

    @property
    def is_a_number(self) -> bool:
        """Some checks are questions, answered with yes or no."""
        return self.check.code not in _QUESTIONS

    @property
    def verdict(self) -> str:
        return "Pass" if self.check.passed else "Fail"


def worded(work: Work, check: Check) -> Worded:
    """Name a check, and round its value so that it stays on its own side of the limit."""
    places = (("cycle", check.cycle), ("point", check.point))
    where = ", ".join(f"{word} {number}" for word, number in places if number)
    if check.code in _QUESTIONS:
        return Worded(check, _QUESTIONS[check.code], where, "yes" if check.value else "no", "yes")
    if check.code in _COUNTS:
        value, limit = numbers.plain(check.value), numbers.plain(check.limit)
        return Worded(check, _COUNTS[check.code], where, value, f"≥ {limit}")
    name, unit = _VALUES[check.code]
    limits = limits_of(work)
    assert limits, "a check comes from a profile"
    if check.code == "point-absolute" and not limits.point_percent:
        name = "Largest difference"
    decimals, size = 2 if unit else 4, abs(check.value - (check.code == "slope"))
    strict = check.code.startswith("sd-")
    # Rounding must not print a value on the other side of its limit.
    if check.passed == strict and abs(size - check.limit) > 1e-9 * check.limit:
        decimals = decimals_apart(numbers, size, check.limit, decimals)
    if strict:
        sign = "<"
    elif check.code == "slope":
        sign = "1 ±"
    else:
        sign = "±"
    tail = f"\u00a0{unit}" if unit else ""
    return Worded(
        check,
        name.format(numbers.plain(limits.point_below)),
        where,
        numbers.fixed(check.value, decimals) + tail,
        f"{sign} {numbers.plain(check.limit)}{tail}",
        unit,
    )


def profile_name(work: Work) -> str:
    """To follow "the instrument meets"."""
    if isinstance(work.profile, OwnLimits):
        named = f" ({work.profile.name})" if work.profile.name else ""
        return f"the laboratory's own limits{named} for a {work.purpose}"
    return f"the US EPA's limits for a {work.purpose} ({EPA}, January 2023)"
