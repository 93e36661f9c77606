"""What a laboratory need not type again: its last run's conditions, its operator, its contact.

These are only offers. They come from work that the user may see, and a form stores them only when
the user confirms them.
"""

from dataclasses import dataclass

from django import forms
from django.db.models import Q

from comparisons import access
from comparisons.document.schema import RUN_NAMES
from comparisons.entry import run_fields
from comparisons.models import Comparison, Run
from comparisons.parties import is_linking
from comparisons.storage import Data
from participants.models import User
from reading.problems import Path
from reading.web.fields import as_typed
from records.document_form import value_at

LEGS = ("first", "second")
AT_THE_PILOT = ("direct", "calibration", "annex")

ACCOUNT = "your account"

_OF_ONE_RUN = ("data_files", "official_repeat", "note")
"""What can never hold for another run."""
_USUAL = ("zero_air", "reference_flow_l_min", "sample_flow_l_min", "acquisition_s", "averaging_s")
"""Once a run has what the last one had of these, its conditions count as entered."""
_RUNS_SEARCHED = 12
"""Of the newest comparisons. Among them, the dates decide which run was the last."""


@dataclass(frozen=True)
class Carried:
    """Values that a form proposes, and where they come from."""

    origin: str
    """In words that follow "from"."""
    texts: dict[Path, str]
    """As they would be typed, by the paths of their fields."""


def for_run(comparison: Comparison, user: User, slot: str, stored: Data) -> list[Carried]:
    """Offers for a run whose values so far are `stored`. Once its conditions are entered,
    only an operator is still offered."""
    last = _last_run(comparison, user, slot)
    earlier = last.details if last else {}
    usual = [key for key in _USUAL if _has(earlier, key)] or _USUAL
    entered = all(_has(stored, key) for key in usual)
    offers = []
    if last and not entered:
        texts = _conditions(earlier, stored) | _texts(earlier, [("location",)])
        # The operator of a direct run may be another institute's visitor.
        if last.slot in (*LEGS, "calibration") or (
            last.comparison.institute_id == comparison.institute_id
        ):
            texts |= _texts(earlier, [("operator",)])
        offers.append(Carried(_name_of(last, comparison), texts))
    # Staff who type a laboratory's leg for it did not operate its instruments.
    if user.name and not (user.is_staff and slot in LEGS):
        offers.append(Carried(ACCOUNT, {("operator",): user.name}))
    return offers


def for_details(comparison: Comparison, user: User) -> list[Carried]:
    """Offers for the institute's address and contact. None once a contact is entered."""
    if is_linking(comparison, user) or value_at(comparison.header, ("participant", "contact")):
        return []
    others = comparison.institute.comparisons.exclude(pk=comparison.pk)
    last = others.filter(header__participant__has_key="contact").order_by("pk").last()
    contact: list[Path] = [("participant", "contact", k) for k in ("name", "email", "telephone")]
    if last:
        institute: list[Path] = [("participant", key) for key in ("name", "country", "address")]
        return [Carried(str(last), _texts(last.header, contact + institute))]
    if user.is_staff:
        return []
    account = {"participant": {"contact": {"name": user.name, "email": user.email}}}
    return [Carried(ACCOUNT, _texts(account, contact))]


def _last_run(comparison: Comparison, user: User, slot: str) -> Run | None:
    """Of the runs at the same place that the user may see: this comparison's, else the latest."""
    runs = Run.objects.filter(details__has_key="conditions").select_related("comparison__institute")
    runs = runs.exclude(comparison=comparison, slot=slot)
    if slot in LEGS:
        runs = runs.filter(Q(comparison=comparison) | _at_home(comparison, user), slot__in=LEGS)
    elif user.is_staff:
        # A copy of an earlier run may be years older than the comparison that holds it.
        runs = runs.filter(slot__in=AT_THE_PILOT, comparison__rests_on=None)
    else:
        runs = runs.filter(slot__in=("direct", "annex"))
    if not user.is_staff:
        runs = runs.filter(comparison__in=access.comparisons_for(user))
    found = [*runs.filter(comparison=comparison)] or runs.order_by("-comparison_id")[
        :_RUNS_SEARCHED
    ]
    return max(found, key=lambda run: run.details.get("began", ""), default=None)


def _at_home(comparison: Comparison, user: User) -> Q:
    """The legs that were made at the laboratory for which the user types."""
    laboratory = (None if user.is_staff else user.institute) or comparison.institute
    # A leg of a linked comparison may have been made at the other laboratory.
    linked = Q(comparison__institute=laboratory) | Q(comparison__linking=laboratory)
    unlinked = Q(comparison__institute=laboratory, comparison__linking=None)
    return unlinked | (linked & Q(details__location=laboratory.acronym))


def _name_of(run: Run, comparison: Comparison) -> str:
    name = f"the {RUN_NAMES[run.slot].lower()}"
    if run.comparison_id != comparison.pk:
        name += f" of {run.comparison}"
    began = run.details.get("began")
    return f"{name} ({began[:10]})" if began else name


def _has(run: Data, key: str) -> bool:
    conditions = run.get("conditions", {})
    return key in conditions or key in conditions.get("wording", {})


def _conditions(earlier: Data, stored: Data) -> dict[Path, str]:
    texts: dict[Path, str] = {}
    for path, field in run_fields.conditions().items():
        if path[-1] in _OF_ONE_RUN or value_at(stored, ("conditions", "wording", path[1])):
            continue
        wording = value_at(earlier, ("conditions", "wording", path[1]))
        if wording and len(path) == 2 and _takes(field, wording):
            texts[path] = wording
        else:
            texts |= _texts(earlier, [path])
    return texts


def _takes(field: forms.Field, text: str) -> bool:
    """Whether a wording, such as "> 8 hours", can be typed into its field."""
    try:
        field.clean(text)
    except forms.ValidationError:
        return False
    return True


def _texts(data: Data, paths: list[Path]) -> dict[Path, str]:
    texts = {path: _as_text(value_at(data, path)) for path in paths}
    return {path: text for path, text in texts.items() if text}


def _as_text(value: str | float | None) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else as_typed(value)
