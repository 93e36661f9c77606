"""The agreed days as an iCalendar file (RFC 5545)."""

from datetime import timedelta

from django.conf import settings
from django.http import Http404, HttpResponse
from django.utils import timezone

from comparisons.models import Comparison, Stage
from jobs.tasks import TextFile
from records.files import download

AGREED = "agree_date"
"""The code of the message that each agreement leaves."""
_CHANGES = (AGREED, "withdraw", "reinstate")
FILE_NAME = "BIPM.QM-K1.ics"
MEDIA_TYPE = "text/calendar"


def occasion(comparison: Comparison) -> str:
    """What the agreed days are for."""
    if comparison.linking:
        return f"the comparison with the standard of {comparison.linking}"
    if comparison.rests_on_id:
        return "the comparison with the transfer standard"
    what = "direct comparison" if comparison.protocol == "A" else "transfer standard's calibration"
    return f"the {what} at the {settings.ORGANISER}"


def calendar_file(comparison: Comparison) -> str:
    """One event of whole days. A later file has the same UID, and so moves the event."""
    # Imported here, since it is slow to load and seldom needed.
    from icalendar import Calendar, Event

    assert comparison.planned_for, "only an agreed date has a calendar file"
    address = settings.SITE_URL + comparison.get_absolute_url()
    event = Event()
    event.add("uid", f"qmk1-comparison-{comparison.pk}-{comparison.created:%Y%m%dT%H%M%S%f}")
    event.add("dtstamp", timezone.now())
    event.add("sequence", comparison.messages.filter(code__in=_CHANGES).count())
    event.add("status", "CANCELLED" if comparison.stage == Stage.WITHDRAWN else "CONFIRMED")
    event.add("summary", f"BIPM.QM-K1, {comparison.institute}: {occasion(comparison)}")
    event.add("dtstart", comparison.planned_for)
    # The end is the first day that no longer belongs to the event.
    event.add("dtend", (comparison.planned_until or comparison.planned_for) + timedelta(days=1))
    event.add("description", address)
    event.add("url", address)
    calendar = Calendar()
    calendar.add("prodid", "-//qmk1//Comparisons//EN")
    calendar.add("version", "2.0")
    calendar.add_component(event)
    return str(calendar.to_ical().decode())


def as_attachment(comparison: Comparison) -> TextFile:
    """The calendar file, for an e-mail."""
    return FILE_NAME, calendar_file(comparison), MEDIA_TYPE


def as_download(comparison: Comparison) -> HttpResponse:
    """The calendar file as an answer, or 404 while no date is agreed."""
    if not comparison.planned_for:
        raise Http404("No date has been agreed.")
    return download(FILE_NAME, calendar_file(comparison).encode(), f"{MEDIA_TYPE}; charset=utf-8")
