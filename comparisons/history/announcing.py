"""Tells the staff what became of the printed results that they entered or imported."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from comparisons.history import services
from reading.web.returning import way_back


def announce(request: HttpRequest, tally: services.Tally) -> HttpResponse:
    """Leave a message with the counts, and lead back to where the user came from."""
    counts = {
        "added": tally.added,
        "completed with further figures": tally.completed,
        "already on record": tally.known,
    }
    text = f"Comparisons: {', '.join(f'{n} {what}' for what, n in counts.items() if n)}."
    if tally.registered:
        text += (
            "\nNewly registered as members of the CIPM MRA, which can be changed under "
            f"Institutes: {'; '.join(tally.registered)}."
        )
    messages.success(request, text)
    return redirect(way_back(request) or "comparisons:history")
