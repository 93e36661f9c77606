"""Comparisons on the pages of the apps that cannot import this one, and waiting times."""

from datetime import datetime
from typing import Any

from django import template
from django.utils import timezone

from comparisons.access import comparisons_for
from comparisons.document.schema import RUN_NAMES
from comparisons.entry.slips import slips_for
from comparisons.models import Comparison
from comparisons.pages.frame import section_url
from instruments.models import Instrument
from participants.models import Institute
from records.document_form import name_of

register = template.Library()


@register.inclusion_tag("comparisons/parts/table.html", takes_context=True)
def instrument_comparisons(context: template.Context, instrument: Instrument) -> dict[str, Any]:
    """A table of up to 100 comparisons of this instrument that the user may see."""
    rows = comparisons_for(context["user"]).filter(standards__instrument=instrument)
    return {"rows": rows[:100], "label": "Comparisons of this instrument", "user": context["user"]}


@register.inclusion_tag("comparisons/parts/table.html", takes_context=True)
def institute_comparisons(context: template.Context, institute: Institute) -> dict[str, Any]:
    """A table of up to 100 comparisons of this institute that the user may see."""
    rows = comparisons_for(context["user"]).filter(institute=institute)
    return {"rows": rows[:100], "label": "Comparisons of this institute", "user": context["user"]}


@register.inclusion_tag("comparisons/parts/slips.html", takes_context=True)
def likely_slips(context: template.Context, comparison: Comparison) -> dict[str, Any]:
    """What the user's own pages of the runs mark, each with a link to its cell."""
    rows = []
    for slot, slip in slips_for(comparison, context["user"]):
        cell = f"#id_{name_of(slip.cells[0])}" if slip.cells else ""
        rows.append((f"{RUN_NAMES[slot]}. {slip.message}", section_url(comparison, slot) + cell))
    return {"rows": rows[:30], "request": context["request"]}


@register.filter
def waited(since: datetime) -> str:
    """The calendar days since then, in words."""
    days = (timezone.localdate() - timezone.localdate(since)).days
    return {0: "today", 1: "1 day"}.get(days, f"{days} days")
