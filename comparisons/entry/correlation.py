"""Asking a standard's owner whether its readings are correlated, and storing the answer.

A budget always gives a covariance coefficient, but the protocol includes it for a national
standard only if the participant says so (A 7), and never for a transfer standard (B 8, 9). "No" is
stored as `alpha` = 0, and "Yes" as a typed `alpha` or as `alpha_from_budget`.
"""

from django import forms

from comparisons.document.readings import alpha_of, alpha_origin
from comparisons.document.schema import Document, Role, Series
from comparisons.storage import Data

KEY = "correlated"
ASKED: dict[Role, str] = {
    "national": "Say yes only if you report a covariance between its points. It makes the "
    "uncertainty of the slope larger.",
    "transfer": "The protocol gives a transfer standard no covariance, so yes is a deviation.",
}


def answer_of(document: Document, series: Series | None) -> str:
    """Empty for a series that has taken its budget's α without anyone being asked."""
    if series is None:
        return "no"
    if alpha_origin(document, series) == "inherited":
        return ""
    asked_for = series.alpha is None and series.alpha_from_budget
    return "yes" if asked_for or alpha_of(document, series) else "no"


def question(role: Role, answer: str) -> forms.Field:
    """The field that asks. Once it is answered, "Not answered" is no longer offered."""
    choices = [("no", "No: α = 0"), ("yes", "Yes: the budget's α, or the one typed")]
    if not answer:
        choices.insert(0, ("", "Not answered: the budget's α is used"))
    return forms.ChoiceField(
        label="Are its readings correlated?", choices=choices, help_text=ASKED[role]
    )


def contradiction(answer: str, alpha: float | None) -> str:
    """For an answer and an α that were both changed in one save."""
    if answer == "no" and alpha:
        return "is not 0, but the readings are said not to be correlated; change one of the two"
    if answer == "yes" and alpha == 0:
        return "is 0, but the readings are said to be correlated; leave it empty for the budget's"
    return ""


def store(series: Data, answer: str, *, answered: bool) -> None:
    """`series` has the α that is in its field. Of the two, the one that was changed decides."""
    alpha = series.get("alpha")
    if answer == "no" and (answered or alpha is None):
        series["alpha"] = 0.0
    elif answer == "yes" and answered and not alpha:
        series.pop("alpha", None)
    if series.get("alpha") is not None:
        series.pop("alpha_from_budget", None)
    elif answer == "yes":
        series["alpha_from_budget"] = True
